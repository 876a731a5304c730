// Descriptor sets. A set is one array of descriptors, with its bindings in order.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "softdevice/api/handles.h"
#include "softdevice/shader/bindings.h"

namespace vkreel::soft {

// A descriptor with the buffer or view, and the sampler, that it points into.
struct HeldDescriptor {
  Descriptor descriptor;
  std::array<Hold, 2> holds;
};

struct SetLayout {
  struct Binding {
    uint32_t number = 0;
    uint32_t first = 0;  // in the set's array
    uint32_t count = 0;
    bool isDynamic = false;
    uint32_t firstDynamicOffset = 0;
    // An inline uniform block is one descriptor, of some of the set's own bytes.
    uint32_t firstByte = 0;
    uint32_t bytes = 0;
  };

  explicit SetLayout(const VkDescriptorSetLayoutCreateInfo& info);
  const Binding* find(uint32_t number) const;
  bool hasImmutableSampler(size_t index) const {
    return index < immutableSamplers.size() && immutableSamplers[index].samplerSerial != kUnwritten;
  }

  std::vector<Binding> bindings;
  std::vector<Descriptor> immutableSamplers;  // by descriptor, as far as the last that has one
  std::vector<Hold> samplerHolds;             // likewise
  Charge charge;
  uint32_t dynamicOffsetCount = 0;
  bool endsInVariableCount = false;
};

struct DescriptorSet {
  DescriptorSet() = default;
  explicit DescriptorSet(std::shared_ptr<const SetLayout> ofSet, uint32_t variableCount = 0);

  // Keeps an immutable sampler.
  void replace(size_t index, Descriptor descriptor);

  std::shared_ptr<const SetLayout> layout;  // a set may outlive its VkDescriptorSetLayout
  Charge charge;
  std::vector<Descriptor> descriptors;
  std::vector<std::array<Hold, 2>> holds;  // by descriptor; none in a pushed set, whose commands have them
  std::vector<uint8_t> inlineBytes;
};

// Shaders find their descriptors by set and binding, so only pushing them needs this.
struct PipelineLayout {
  std::vector<std::shared_ptr<const SetLayout>> sets;
};

struct PushedDescriptors {
  std::shared_ptr<const SetLayout> layout;
  std::vector<std::pair<size_t, Descriptor>> updates;  // by their place in the set
};

inline bool hasSampler(VkDescriptorType type) { return type <= VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER; }

}  // namespace vkreel::soft
