// The usage flags that reading and restoring contents need, beyond those that the program asked for.
#pragma once

#include "format/registry/structure_copies.h"

namespace vkreel::snapshot {

// It depends on nothing but the flags, since an imageless framebuffer has to arrive at the same ones as its images.
VkImageUsageFlags widenedUsage(VkImageUsageFlags usage);

// Images that other processes, APIs or video coding share are left as they are.
bool canWiden(const VkImageCreateInfo& info);

// While it lasts, a call that describes a buffer or an image has the wider usage. Swapchains are left to the caller.
class WiderUsage {
 public:
  WiderUsage(const Command& command, void* arguments);
  WiderUsage(const WiderUsage&) = delete;
  WiderUsage& operator=(const WiderUsage&) = delete;
  ~WiderUsage();

 private:
  template <class T>
  T& replace(const T*& parameter);
  void widen(VkBufferCreateInfo& info);
  void widen(VkImageCreateInfo& info);
  void widen(VkImageViewCreateInfo& info);
  void widen(VkFramebufferCreateInfo& info);

  StructureCopies copies_;
  void* parameter_ = nullptr;
  const void* original_ = nullptr;
};

}  // namespace vkreel::snapshot
