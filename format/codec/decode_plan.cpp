#include "format/codec/decode_plan.h"

#include "format/codec/elements.h"
#include "format/registry/registry.h"

namespace vkreel {
namespace {

// Whether the decoder's check of the field could find a fault, or change anything.
bool needsCheck(const Type& owner, const Field& field, bool isPresent) {
  if (owner.form == Form::Union || owner.id == kTypeId<VkLayerSettingEXT>) return true;
  if (field.shape == Shape::Inline) return field.countField >= 0;
  return field.has(Field::kRequired) || (field.shape == Shape::Array && isPresent);
}

uint8_t checkOf(const Type& owner, const Field& field, bool isPresent) {
  if (!needsCheck(owner, field, isPresent)) return 0;
  if (field.used || field.items) return FieldPlan::kCheckLate;
  if (field.shape != Shape::Value || field.kind == Kind::Struct) return FieldPlan::kCheck;
  if (!field.has(Field::kRequired)) return 0;
  return field.kind == Kind::Handle ? FieldPlan::kCheckAsInput : FieldPlan::kCheck;
}

uint8_t tasksOf(const Type& owner, const Field& field, bool isPresent) {
  const bool isFilledIn = !isPresent && field.kind == Kind::Struct && field.shape == Shape::Value && !field.used;
  // A command buffer's handle is there although it is absent, and zeros in place may need translating too.
  const bool isInPlace = field.shape == Shape::Value || field.shape == Shape::Inline;
  const bool isSite = needsTranslation(field) && (isPresent || (isInPlace && owner.form != Form::Union));
  return checkOf(owner, field, isPresent) | (isFilledIn ? FieldPlan::kFillIn : 0) | (isSite ? FieldPlan::kAddSite : 0);
}

}  // namespace

const DecodePlans& DecodePlans::get() {
  static const DecodePlans plans;
  return plans;
}

DecodePlans::DecodePlans() {
  for (const Type& type : types()) {
    starts_[static_cast<size_t>(type.id)] = static_cast<uint32_t>(plans_.size());
    for (const Field& field : type.fields) {
      plans_.push_back({field.shape == Shape::Value && isNumber(field.kind),
                        wireTypeOf(field),
                        {tasksOf(type, field, false), tasksOf(type, field, true)}});
    }
  }
}

}  // namespace vkreel
