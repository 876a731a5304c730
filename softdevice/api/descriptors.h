// Descriptor sets. A set is one array of descriptors, with its bindings in order.
#pragma once

#include <memory>
#include <vector>

#include "softdevice/api/handles.h"
#include "softdevice/shader/bindings.h"

namespace vkreel::soft {

struct SetLayout {
  struct Binding {
    uint32_t number = 0;
    uint32_t first = 0;  // in the set's array
    uint32_t count = 0;
    bool isDynamic = false;
    uint32_t firstDynamicOffset = 0;
  };

  const Binding* find(uint32_t number) const;

  std::vector<Binding> bindings;
  std::vector<Descriptor> initial;  // null, apart from the immutable samplers
  uint32_t dynamicOffsetCount = 0;
};

struct DescriptorSet {
  std::shared_ptr<const SetLayout> layout;  // a set may outlive its VkDescriptorSetLayout
  std::vector<Descriptor> descriptors;
};

}  // namespace vkreel::soft
