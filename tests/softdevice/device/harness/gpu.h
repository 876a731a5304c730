// One Vulkan device on a chosen driver. It owns every object made through it, so tests only handle plain values.
#pragma once

#include <source_location>
#include <stdexcept>

#include "tests/softdevice/device/harness/texels.h"

namespace vkreel::test {

enum class Driver;

struct VulkanError : std::runtime_error {
  VulkanError(VkResult failure, std::source_location where);
  VkResult result;
};

// Throws a VulkanError unless the result is VK_SUCCESS.
void check(VkResult result, std::source_location where = std::source_location::current());

struct GpuOptions {
  std::string manifest;
  bool validate = true;  // an error from the validation layer fails the test
  // The software device's settings. An empty one keeps its default.
  std::string threads;
  std::string lanes;
  std::string timeout;
  std::string cache = "off";
  std::vector<const char*> instanceExtensions;
  std::vector<const char*> deviceExtensions;
  const void* extensionFeatures = nullptr;
  bool hasEverything = false;  // in place of Vulkan 1.1 and the two above: see everything.h
  bool isStrict = false;       // without the features that make faults valid: robustness and drawIndirectFirstInstance
};

// The software device of this build, or the driver whose manifest VKREEL_TEST_MANIFEST names.
GpuOptions driverUnderTest();
// For tests that break Vulkan's rules on purpose.
GpuOptions driverUnderTestUnvalidated();
GpuOptions referenceDriver(Driver driver);
GpuOptions lavapipe();

// Whether a test is running this program under `vkreel capture`. Each rendered scene is then presented as well.
bool isBeingCaptured();

// A command of an extension or of a newer version: VKREEL_CALL(gpu, vkCmdDrawMultiEXT)(commands, ...).
#define VKREEL_CALL(gpu, name) reinterpret_cast<PFN_##name>(vkGetDeviceProcAddr((gpu).device(), #name))

using Commands = std::function<void(VkCommandBuffer)>;

class Gpu {
 public:
  // Enables every core feature that the driver has. Access must be bounded without robustBufferAccess, so that one
  // comes only with everything.
  explicit Gpu(const GpuOptions& options = driverUnderTest());
  Gpu(const Gpu&) = delete;
  Gpu& operator=(const Gpu&) = delete;

  VkInstance instance() const { return instance_; }
  VkPhysicalDevice physicalDevice() const { return physicalDevice_; }
  VkDevice device() const { return device_; }
  VkQueue queue() const { return queue_; }
  const VkPhysicalDeviceProperties& properties() const { return properties_; }
  const VkPhysicalDeviceFeatures& features() const { return features_; }
  VkFormatProperties formatProperties(VkFormat format) const;
  // With optimal tiling.
  bool supports(VkFormat format, VkFormatFeatureFlags wanted) const;

  // create(VkSamplerCreateInfo{...}) and its like, which fill in sType.
#define VKREEL_CREATE(Type, TYPE)                            \
  Vk##Type create(Vk##Type##CreateInfo info) {               \
    info.sType = VK_STRUCTURE_TYPE_##TYPE##_CREATE_INFO;     \
    Vk##Type handle = VK_NULL_HANDLE;                        \
    check(vkCreate##Type(device_, &info, nullptr, &handle)); \
    return own(handle, vkDestroy##Type);                     \
  }
  VKREEL_CREATE(Buffer, BUFFER)
  VKREEL_CREATE(BufferView, BUFFER_VIEW)
  VKREEL_CREATE(CommandPool, COMMAND_POOL)
  VKREEL_CREATE(DescriptorPool, DESCRIPTOR_POOL)
  VKREEL_CREATE(DescriptorSetLayout, DESCRIPTOR_SET_LAYOUT)
  VKREEL_CREATE(DescriptorUpdateTemplate, DESCRIPTOR_UPDATE_TEMPLATE)
  VKREEL_CREATE(Event, EVENT)
  VKREEL_CREATE(Fence, FENCE)
  VKREEL_CREATE(Framebuffer, FRAMEBUFFER)
  VKREEL_CREATE(Image, IMAGE)
  VKREEL_CREATE(ImageView, IMAGE_VIEW)
  VKREEL_CREATE(PipelineLayout, PIPELINE_LAYOUT)
  VKREEL_CREATE(QueryPool, QUERY_POOL)
  VKREEL_CREATE(RenderPass, RENDER_PASS)
  VKREEL_CREATE(Sampler, SAMPLER)
  VKREEL_CREATE(Semaphore, SEMAPHORE)
  VKREEL_CREATE(ShaderModule, SHADER_MODULE)
#undef VKREEL_CREATE

  template <typename Handle>
  Handle own(Handle handle, void (*destroy)(VkDevice, Handle, const VkAllocationCallbacks*)) {
    atEnd([device = device_, handle, destroy] { destroy(device, handle, nullptr); });
    return handle;
  }
  // Runs in reverse order when the Gpu is destroyed.
  void atEnd(std::function<void()> cleanup) { cleanups_.list.push_back(std::move(cleanup)); }

  VkDeviceMemory allocate(const VkMemoryRequirements& requirements, VkMemoryPropertyFlags wanted,
                          const void* next = nullptr);

  // A primary command buffer with a full barrier at each end, or a secondary one if there is `inheritance`.
  VkCommandBuffer record(const Commands& commands, const VkCommandBufferInheritanceInfo* inheritance = nullptr,
                         VkCommandBufferUsageFlags usage = VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT);
  // Any of these may be null.
  VkResult submit(VkCommandBuffer commands, VkFence fence, VkSemaphore wait = VK_NULL_HANDLE,
                  VkSemaphore signal = VK_NULL_HANDLE);
  // Gives the first error of submitting and of waiting for the end.
  VkResult submitAndWait(VkCommandBuffer commands);
  void run(const Commands& commands) { check(submitAndWait(record(commands, nullptr, 0))); }

 private:
  // A member, so that it also runs when the constructor throws.
  struct Cleanups {
    ~Cleanups();
    std::vector<std::function<void()>> list;
  };

  void createInstance(const GpuOptions& options);
  void createDevice(const GpuOptions& options);

  VkInstance instance_ = VK_NULL_HANDLE;
  VkPhysicalDevice physicalDevice_ = VK_NULL_HANDLE;
  VkDevice device_ = VK_NULL_HANDLE;
  VkQueue queue_ = VK_NULL_HANDLE;
  VkCommandPool commandPool_ = VK_NULL_HANDLE;
  VkPhysicalDeviceProperties properties_{};
  VkPhysicalDeviceFeatures features_{};
  Cleanups cleanups_;
};

// Makes everything before it visible to everything after it, and to the host.
void fullBarrier(VkCommandBuffer commands);

// For suites that run the same work on both drivers.
class AgainstLavapipe : public testing::Test {
 protected:
  Gpu ours_;
  Gpu reference_{lavapipe()};
};

template <typename Container>
uint32_t countOf(const Container& container) {
  return static_cast<uint32_t>(std::size(container));
}

}  // namespace vkreel::test
