#include "format/codec/descriptors.h"

#include <cstring>

#include "format/error.h"
#include "format/registry/chain.h"

namespace vkreel {
namespace {

size_t descriptorSize(DescriptorClass kind) {
  if (kind == DescriptorClass::Image) return sizeof(VkDescriptorImageInfo);
  if (kind == DescriptorClass::Buffer) return sizeof(VkDescriptorBufferInfo);
  return kind == DescriptorClass::InlineBlock ? 1 : sizeof(uint64_t);
}

// The three structures that carry descriptors in a write's pNext are laid out alike: a count and a pointer.
using ChainedDescriptors = VkWriteDescriptorSetInlineUniformBlock;
static_assert(sizeof(ChainedDescriptors) == sizeof(VkWriteDescriptorSetAccelerationStructureKHR));
static_assert(sizeof(ChainedDescriptors) == sizeof(VkWriteDescriptorSetAccelerationStructureNV));

VkStructureType chainedType(DescriptorClass kind) {
  if (kind == DescriptorClass::InlineBlock) return VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK;
  return kind == DescriptorClass::AccelerationStructureNV
             ? VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_ACCELERATION_STRUCTURE_NV
             : VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_ACCELERATION_STRUCTURE_KHR;
}

const void* descriptorsOf(const VkWriteDescriptorSet& write) {
  const DescriptorClass kind = descriptorClass(write.descriptorType);
  if (kind == DescriptorClass::Image) return write.pImageInfo;
  if (kind == DescriptorClass::Buffer) return write.pBufferInfo;
  if (kind == DescriptorClass::TexelBuffer) return write.pTexelBufferView;
  const auto* link = static_cast<const VkBaseInStructure*>(write.pNext);
  if (!link || link->sType != chainedType(kind)) return nullptr;
  return reinterpret_cast<const ChainedDescriptors*>(link)->pData;
}

}  // namespace

DescriptorClass descriptorClass(VkDescriptorType type) {
  switch (type) {
    case VK_DESCRIPTOR_TYPE_SAMPLER:
    case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER:
    case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE:
    case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE:
    case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT:
    case VK_DESCRIPTOR_TYPE_SAMPLE_WEIGHT_IMAGE_QCOM:
    case VK_DESCRIPTOR_TYPE_BLOCK_MATCH_IMAGE_QCOM:
      return DescriptorClass::Image;
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC:
      return DescriptorClass::Buffer;
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER:
      return DescriptorClass::TexelBuffer;
    case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK:
      return DescriptorClass::InlineBlock;
    case VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR:
      return DescriptorClass::AccelerationStructure;
    case VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_NV:
      return DescriptorClass::AccelerationStructureNV;
    default:
      return DescriptorClass::Other;
  }
}

std::span<const VkWriteDescriptorSet> templateDataAsWrites(std::span<const VkDescriptorUpdateTemplateEntry> entries,
                                                           const void* data, ByteBuffer& storage) {
  // Laid out as the writes, their chained structures, then the descriptors; in words, for alignment.
  const auto wordsFor = [](const VkDescriptorUpdateTemplateEntry& entry) {
    return (entry.descriptorCount * descriptorSize(descriptorClass(entry.descriptorType)) + 7) / 8;
  };
  const size_t headWords = (entries.size() * (sizeof(VkWriteDescriptorSet) + sizeof(ChainedDescriptors)) + 7) / 8;
  size_t words = headWords;
  for (const auto& entry : entries) words += wordsFor(entry);
  storage.clear();
  auto* scratch = reinterpret_cast<uint64_t*>(storage.reserve(8 * words));

  auto* writes = reinterpret_cast<VkWriteDescriptorSet*>(scratch);
  auto* links = reinterpret_cast<ChainedDescriptors*>(writes + entries.size());
  uint64_t* packed = scratch + headWords;
  for (size_t i = 0; i < entries.size(); packed += wordsFor(entries[i++])) {
    const VkDescriptorUpdateTemplateEntry& entry = entries[i];
    const DescriptorClass kind = descriptorClass(entry.descriptorType);
    const size_t size = descriptorSize(kind);
    const size_t stride = kind == DescriptorClass::InlineBlock ? 1 : entry.stride;
    for (size_t n = 0; n < entry.descriptorCount; ++n) {
      std::memcpy(reinterpret_cast<uint8_t*>(packed) + n * size,
                  static_cast<const uint8_t*>(data) + entry.offset + n * stride, size);
    }
    links[i] = {chainedType(kind), nullptr, entry.descriptorCount, packed};
    // The encoder follows only the array that the descriptor type uses.
    writes[i] = {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                 kind > DescriptorClass::TexelBuffer ? &links[i] : nullptr,
                 VK_NULL_HANDLE,
                 entry.dstBinding,
                 entry.dstArrayElement,
                 entry.descriptorCount,
                 entry.descriptorType,
                 reinterpret_cast<const VkDescriptorImageInfo*>(packed),
                 reinterpret_cast<const VkDescriptorBufferInfo*>(packed),
                 reinterpret_cast<const VkBufferView*>(packed)};
  }
  return {writes, entries.size()};
}

void packTemplateEntries(std::span<VkDescriptorUpdateTemplateEntry> entries) {
  size_t offset = 0;
  for (VkDescriptorUpdateTemplateEntry& entry : entries) {
    entry.offset = offset;
    entry.stride = descriptorSize(descriptorClass(entry.descriptorType));
    offset += (entry.descriptorCount * entry.stride + 7) / 8 * 8;
  }
}

const void* writesAsTemplateData(std::span<const VkDescriptorUpdateTemplateEntry> packedEntries,
                                 std::span<const VkWriteDescriptorSet> writes, std::vector<uint8_t>& storage) {
  if (writes.size() != packedEntries.size()) throw Error("the data does not have one write for each template entry");
  storage.assign(8, 0);
  for (size_t i = 0; i < writes.size(); ++i) {
    const VkDescriptorUpdateTemplateEntry& entry = packedEntries[i];
    const void* descriptors = descriptorsOf(writes[i]);
    if (writes[i].descriptorType != entry.descriptorType || Arena::countOf(descriptors) != entry.descriptorCount) {
      throw Error("the data does not match entry " + std::to_string(i) + " of its template");
    }
    if (!descriptors) continue;
    const size_t size = entry.descriptorCount * entry.stride;
    storage.resize(entry.offset + size);
    std::memcpy(storage.data() + entry.offset, descriptors, size);
  }
  return storage.data();
}

}  // namespace vkreel
