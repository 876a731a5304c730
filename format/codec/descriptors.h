// Descriptor types, and the data of update templates, which a trace holds as the descriptor writes that it stands for.
#pragma once

#include <vector>

#include "format/codec/arena.h"
#include "format/registry/types.h"
#include "format/wire/byte_buffer.h"

namespace vkreel {

// Where a write of this type keeps its descriptors.
enum class DescriptorClass : uint8_t {
  Image,
  Buffer,
  TexelBuffer,
  InlineBlock,
  AccelerationStructure,
  AccelerationStructureNV,
  Other,
};

DescriptorClass descriptorClass(VkDescriptorType type);

// One write for each entry, in `storage`.
std::span<const VkWriteDescriptorSet> templateDataAsWrites(std::span<const VkDescriptorUpdateTemplateEntry> entries,
                                                           const void* data, ByteBuffer& storage);

// Replaces the entries' offsets and strides by a layout without gaps.
void packTemplateEntries(std::span<VkDescriptorUpdateTemplateEntry> entries);

// The data for a template with packed entries, from decoded writes. Throws Error if they do not match the entries.
const void* writesAsTemplateData(std::span<const VkDescriptorUpdateTemplateEntry> packedEntries,
                                 std::span<const VkWriteDescriptorSet> writes, std::vector<uint8_t>& storage);

}  // namespace vkreel
