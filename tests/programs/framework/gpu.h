// An instance, a device and its queue.
#pragma once

#include <vulkan/vulkan_core.h>

#include <memory>
#include <mutex>
#include <type_traits>
#include <vector>

#include "tests/programs/framework/checks.h"
#include "tests/programs/framework/owned.h"

// A function that an older loader does not export.
#define DEVICE_FUNCTION(gpu, name) reinterpret_cast<PFN_##name>((gpu).function(#name))
#define INSTANCE_FUNCTION(instance, name) reinterpret_cast<PFN_##name>((instance).function(#name))

namespace vkreel::programs {

// What a scenario needs beyond Vulkan 1.3, a swapchain and the core features that Gpu always enables.
struct Needs {
  std::vector<const char*> extensions;
  void* features = nullptr;  // a chain of extension feature structures
  bool deviceAddresses = false;
  bool sparseImages = false;
  std::vector<const char*> instanceExtensions = {VK_EXT_HEADLESS_SURFACE_EXTENSION_NAME};
  const char* quirk = nullptr;  // one of quirks_layer/quirks.h
  VkPhysicalDeviceFeatures coreFeatures = {.logicOp = VK_TRUE, .multiDrawIndirect = VK_TRUE};
  bool drawIndirectCount = true;
};

class Instance {
 public:
  explicit Instance(const Needs& needs = {});

  operator VkInstance() const { return instance_; }
  VkPhysicalDevice physicalDevice() const { return physicalDevice_; }
  PFN_vkVoidFunction function(const char* name) const;

 private:
  Owned<VkInstance> instance_;
  VkPhysicalDevice physicalDevice_ = VK_NULL_HANDLE;
};

class Gpu {
 public:
  static constexpr uint32_t kQueueFamily = 0;

  explicit Gpu(const Needs& needs = {}) : Gpu(std::make_shared<Instance>(needs), needs) {}
  Gpu(std::shared_ptr<Instance> instance, const Needs& needs);

  operator VkDevice() const { return device_; }
  const Instance& instance() const { return *instance_; }
  VkQueue queue() const { return queue_; }
  bool hasDeviceAddresses() const { return hasDeviceAddresses_; }
  PFN_vkVoidFunction function(const char* name) const;

  // Any thread may call these.
  void submit(const VkSubmitInfo& info, VkFence fence) const;
  void present(const VkPresentInfoKHR& info) const;
  uint32_t submitCount() const;

  template <class Handle>
  using Destroy = void (*)(VkDevice, Handle, const VkAllocationCallbacks*);

  template <class Handle>
  Owned<Handle> own(Handle handle, Destroy<Handle> destroy) const {
    return {handle, [device = device_.get(), destroy](Handle dying) { destroy(device, dying, nullptr); }};
  }

  template <class Info, class Handle>
  Owned<Handle> create(VkResult (*create)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
                       Destroy<Handle> destroy, const std::type_identity_t<Info>& info,
                       std::source_location where = std::source_location::current()) const {
    Handle handle{};
    check(create(device_, &info, nullptr, &handle), where);
    return own(handle, destroy);
  }

 private:
  std::shared_ptr<Instance> instance_;
  Owned<VkDevice> device_;
  VkQueue queue_ = VK_NULL_HANDLE;
  bool hasDeviceAddresses_;
  mutable std::mutex queueMutex_;
  mutable uint32_t submitCount_ = 0;
};

}  // namespace vkreel::programs
