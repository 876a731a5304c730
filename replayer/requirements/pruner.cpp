#include "replayer/requirements/pruner.h"

#include <algorithm>

#include "format/codec/elements.h"
#include "replayer/requirements/walk.h"

namespace vkreel::requirements {

struct Pruner::Visitor {
  static void structure(const Scope& /*scope*/) {}

  LinkFate link(const Type& type, const VkBaseOutStructure* /*link*/) const {
    return pruner.isAbsent_[static_cast<size_t>(type.id)] ? LinkFate::Removed : LinkFate::Visited;
  }

  void value(const Type& /*owner*/, const Field& field, uint8_t* element) const {
    const auto absent = field.target < 0 ? pruner.absentBits_.end() : pruner.absentBits_.find(field.target);
    const uint64_t flags = loadUnsigned(element, field.size);
    if (absent == pruner.absentBits_.end() || (flags & absent->second) == 0) return;
    // A stage also orders those before and after it.
    const bool isStages =
        std::string_view(enumerations()[static_cast<size_t>(field.target)].name).starts_with("VkPipelineStageFlagBits");
    storeUnsigned(element, field.size,
                  isStages ? VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT | (flags & VK_PIPELINE_STAGE_2_HOST_BIT)
                           : flags & ~absent->second);
  }

  const Pruner& pruner;
};

Pruner::Pruner(const Names& atCapture, const Names& atReplay) {
  if (std::ranges::includes(atReplay, atCapture)) return;
  const auto isLost = [&](Need need) {
    return !need.starts_with('?') && isMet(need, atCapture) && !isMet(need, atReplay);
  };
  const auto addBits = [&](int32_t enumeration, uint64_t bits) {
    if (enumeration >= 0 && enumerations()[static_cast<size_t>(enumeration)].isFlags) absentBits_[enumeration] |= bits;
  };
  for (const TypeNeed& row : kTypeNeeds) {
    if (isLost(row.need)) isAbsent_.set(static_cast<size_t>(row.type));
  }
  for (const ValueNeed& row : kValueNeeds) {
    if (isLost(row.need)) addBits(row.enumeration, row.value);
  }
  for (const MemberNeed& row : kMemberNeeds) {
    if (row.isMention && isLost(row.need)) addBits(typeOf(row.type).fields[row.field].target, row.value);
  }
  for (const Type& type : types()) {
    isAffected_[static_cast<size_t>(type.id)] = std::ranges::any_of(type.fields, [&](const Field& field) {
      return field.kind == Kind::Struct || (field.kind == Kind::Unsigned && absentBits_.contains(field.target));
    });
  }
}

void Pruner::pruneAll(const Type& type, void* object) const {
  Visitor visitor{*this};
  walk({&type, object, nullptr, 0, nullptr}, visitor);
}

}  // namespace vkreel::requirements
