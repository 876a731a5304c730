#pragma once

#include <vulkan/vk_layer.h>

#include <vector>

#include "format/registry/chain.h"
#include "format/wire/byte_buffer.h"

namespace vkreel {

// Changeable copies of a program's structures, which may be read-only or in use on another thread.
class StructureCopies {
 public:
  // Points `pointer` at a copy of its elements.
  template <class T>
  T* copy(const T*& pointer, size_t count = 1) {
    auto* copied = static_cast<T*>(copyBytes(pointer, count * sizeof(T)));
    pointer = copied;
    return copied;
  }

  // Copies the links of a chain up to its T. Null if it has none, or an unknown link comes first.
  template <class T>
  T* copyLink(const void*& chain) {
    if (!findInChain<T>(chain)) return nullptr;
    for (const void** next = &chain;;) {
      const auto sType = load<VkStructureType>(*next);
      const Type* type = findType(sType);
      const size_t size = sType == VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO ? sizeof(VkLayerDeviceCreateInfo)
                          : type                                               ? type->size
                                                                               : 0;
      if (size == 0) return nullptr;
      auto* link = static_cast<Link*>(copyBytes(*next, size));
      *next = link;
      if (sType == typeOf(kTypeId<T>).sType) return reinterpret_cast<T*>(link);
      next = &link->next;
    }
  }

 private:
  struct [[gnu::may_alias]] Link {
    VkStructureType sType;
    const void* next;
  };

  void* copyBytes(const void* from, size_t size) {
    void* to = copies_.emplace_back(size / 8 + 1).data();
    if (size != 0) std::memcpy(to, from, size);
    return to;
  }

  std::vector<std::vector<uint64_t>> copies_;
};

}  // namespace vkreel
