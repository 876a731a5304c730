#include "tests/format/support/filler.h"

#include <set>

#include "format/codec/elements.h"

namespace vkreel {
namespace {

constexpr size_t kContextDataSize = 512;

// Members from which an array's length is computed, where the tables do not point at them.
bool isIndirectCount(const Field& field, const Type& owner) {
  static const std::set<std::string_view> names = {"TileCols",
                                                   "TileRows",
                                                   "addressInfoCount",
                                                   "codeSize",
                                                   "commandBufferCount",
                                                   "descriptorSetCount",
                                                   "drawCount",
                                                   "geometryCount",
                                                   "num_ref_frames_in_pic_order_cnt_cycle",
                                                   "num_short_term_ref_pic_sets",
                                                   "refList0ModOpCount",
                                                   "refList1ModOpCount",
                                                   "refPicMarkingOpCount",
                                                   "sps_max_sub_layers_minus1",
                                                   "valueCount",
                                                   "vendorBinarySize",
                                                   "vendorInfoCount",
                                                   "viewportDepthCount",
                                                   "vps_max_sub_layers_minus1"};
  return names.contains(field.name) ||
         (owner.id == TypeId::VkOpticalFlowSessionCreatePrivateDataInfoNV && std::string_view(field.name) == "size");
}

uint8_t* slotOf(const Field& field, const Scope& scope) { return const_cast<uint8_t*>(scope.addressOf(field)); }

}  // namespace

Filler::Filler(uint64_t seed) : random_(seed) {
  program_.entries = {{0, 1, 2, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 8, 40},
                      {1, 0, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 100, 0},
                      {2, 0, 3, VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, 128, 16},
                      {3, 4, 12, VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, 200, 0},
                      {4, 0, 2, VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR, 256, 8}};
}

Scope Filler::make(const Type& type, const Type* link) {
  arena_.reset();
  program_.blobs.clear();
  const Scope root{&type, arena_.allocate(1, type.size), nullptr, 0, &program_};
  fill(root, 0);
  if (link) store(slotOf(type.fields.front(), root), makeLink(*link, root, 1));
  return root;
}

void Filler::fill(const Scope& scope, int depth) {
  const Type& type = *scope.type;
  if (type.chainNumber != 0) store(const_cast<void*>(scope.object), type.sType);
  // Plain numbers go first, since a count or a selector may follow what depends on it.
  for (const bool takesNumbers : {true, false}) {
    for (const Field& field : type.fields) {
      if (takesNumbers != (field.shape == Shape::Value && isNumber(field.kind))) continue;
      if (type.form != Form::Union || scope.uses(field)) fillField(field, scope, depth);
    }
  }
}

void Filler::fillField(const Field& field, const Scope& scope, int depth) {
  uint8_t* at = slotOf(field, scope);
  if (field.has(Field::kCountFromContext)) return store(at, makeContextData(scope));
  size_t count = field.shape == Shape::Inline ? field.capacity : 1;
  if (field.shape == Shape::Pointer || field.shape == Shape::Array) {
    if (!field.has(Field::kRequired) && oneIn(5)) return;
    count = itemsOf(field, scope).count;
    auto* elements = static_cast<uint8_t*>(arena_.allocate(count, field.size));
    store(std::exchange(at, elements), elements);
  }
  if (field.kind == Kind::Text && field.shape == Shape::Inline) {
    std::ranges::copy(std::string_view(makeText()).substr(0, count - 1), at);
    return;
  }
  for (size_t i = 0; i < count; ++i) fillElement(field, scope, at + i * field.size, i, depth);
}

void Filler::fillElement(const Field& field, const Scope& scope, uint8_t* at, size_t index, int depth) {
  if (field.kind == Kind::Struct) {
    fill({&elementType(field), at, &scope, index, &program_}, depth + 1);
  } else if (field.kind == Kind::Chain) {
    for (uint64_t links = depth < 3 ? below(3) : 0; links != 0; --links) {
      void* link = makeLink(typeOf(tables::kTypesBySType[below(tables::kTypesBySType.size())]), scope, depth + 2);
      static_cast<VkBaseOutStructure*>(link)->pNext = load<VkBaseOutStructure*>(at);
      store(at, link);
    }
  } else if (field.kind == Kind::Text) {
    if (field.shape == Shape::Array || field.has(Field::kRequired) || !oneIn(5)) store(at, makeText());
  } else if (field.kind == Kind::Bytes) {
    *at = static_cast<uint8_t>(random_());
  } else {
    storeUnsigned(at, field.size, number(field, *scope.type));
  }
}

void* Filler::makeLink(const Type& type, const Scope& owner, int depth) {
  auto* link = static_cast<VkBaseOutStructure*>(arena_.allocate(1, type.size));
  fill({&type, link, &owner, 0, &program_}, depth);
  link->pNext = nullptr;
  return link;
}

void* Filler::makeContextData(const Scope& scope) {
  if (scope.is<VkLayerSettingEXT>() && scope.as<VkLayerSettingEXT>().type == VK_LAYER_SETTING_TYPE_STRING_EXT) {
    const uint32_t count = scope.as<VkLayerSettingEXT>().valueCount;
    const char** texts = arena_.allocate<const char*>(count);
    std::generate_n(texts, count, [&] { return makeText(); });
    return static_cast<void*>(texts);
  }
  auto* bytes = arena_.allocate<uint8_t>(kContextDataSize);
  std::generate_n(bytes, kContextDataSize, [&] { return static_cast<uint8_t>(random_() | 1); });
  return bytes;
}

const char* Filler::makeText() {
  const size_t length = below(oneIn(8) ? 200 : 12);
  char* text = arena_.allocate<char>(length + 1);
  std::generate_n(text, length, [&] { return static_cast<char>(1 + below(255)); });
  return text;
}

uint64_t Filler::number(const Field& field, const Type& owner) {
  bool isCount = isIndirectCount(field, owner);
  bool countsOnlyBytes = !isCount;
  for (const Field& array : owner.fields) {
    // The decoder makes the stride this. Padding has a test of its own.
    if (array.has(Field::kStrided) && std::string_view(field.name) == "stride") return array.size;
    if (array.countField != &field - owner.fields.data()) continue;
    isCount = true;
    countsOnlyBytes = countsOnlyBytes && array.kind == Kind::Bytes && array.shape == Shape::Array;
  }
  if (isCount) return below(countsOnlyBytes && oneIn(3) ? 9000 : 4);
  if (!field.has(Field::kRequired) && !field.has(Field::kElementsRequired) && oneIn(4)) return 0;
  if ((field.kind == Kind::Enum || field.kind == Kind::Unsigned) && field.target >= 0) {
    return enumerant(enumerations()[static_cast<size_t>(field.target)], field.kind == Kind::Unsigned);
  }
  // Of every length, and of both signs.
  const uint64_t magnitude = (random_() >> below(64)) | uint64_t{1} << below(8);
  return field.kind == Kind::Signed && oneIn(2) ? 0 - magnitude : magnitude;
}

uint64_t Filler::enumerant(const Enumeration& enumeration, bool isFlags) {
  // Some have no value but zero yet, and a newer driver may return a value that the registry lacks.
  if (enumeration.values.empty() || oneIn(16)) return 1 + below(127);
  uint64_t value = 0;
  for (uint64_t picks = isFlags ? 1 + below(3) : 1; picks != 0; --picks) {
    value |= static_cast<uint64_t>(enumeration.values[below(enumeration.values.size())].value);
  }
  return value;
}

}  // namespace vkreel
