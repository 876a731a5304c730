#include "tests/programs/framework/gpu.h"

#include <cstdlib>
#include <string>

#include "tests/programs/quirks_layer/quirks.h"

namespace vkreel::programs {
namespace {

// The loader puts layers that the program enables below those from the environment, which is where a pretended
// driver belongs.
void prepareQuirksLayer(const char* quirk) {
  // VK_LAYER_PATH, where it is set, makes the loader ignore VK_ADD_LAYER_PATH.
  const char* variable = std::getenv("VK_LAYER_PATH") != nullptr ? "VK_LAYER_PATH" : "VK_ADD_LAYER_PATH";
  const char* others = std::getenv(variable);
  setenv(variable, ((others != nullptr ? std::string(others) + ":" : "") + VKREEL_QUIRKS_LAYER_DIR).c_str(), 1);
  setenv(quirks::kVariable, quirk, 1);
}

}  // namespace

Instance::Instance(const Needs& needs) {
  if (needs.quirk != nullptr) prepareQuirksLayer(needs.quirk);
  std::vector<const char*> extensions = needs.instanceExtensions;
  extensions.push_back(VK_KHR_SURFACE_EXTENSION_NAME);
  extensions.push_back(VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
  const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                      .pApplicationName = "vkreel scenario",
                                      .apiVersion = VK_API_VERSION_1_3};
  const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                  .pApplicationInfo = &application,
                                  .enabledLayerCount = needs.quirk != nullptr ? 1U : 0U,
                                  .ppEnabledLayerNames = &quirks::kLayerName,
                                  .enabledExtensionCount = static_cast<uint32_t>(extensions.size()),
                                  .ppEnabledExtensionNames = extensions.data()};
  VkInstance instance = VK_NULL_HANDLE;
  check(vkCreateInstance(&info, nullptr, &instance));
  instance_ = {instance, [](VkInstance dying) { vkDestroyInstance(dying, nullptr); }};

  uint32_t count = 0;
  check(vkEnumeratePhysicalDevices(instance, &count, nullptr));
  require(count > 0, "a Vulkan device");
  std::vector<VkPhysicalDevice> physicalDevices(count);
  check(vkEnumeratePhysicalDevices(instance, &count, physicalDevices.data()));
  physicalDevice_ = physicalDevices[0];
}

PFN_vkVoidFunction Instance::function(const char* name) const {
  const PFN_vkVoidFunction found = vkGetInstanceProcAddr(instance_, name);
  require(found != nullptr, name);
  return found;
}

Gpu::Gpu(std::shared_ptr<Instance> instance, const Needs& needs)
    : instance_(std::move(instance)), hasDeviceAddresses_(needs.deviceAddresses) {
  uint32_t familyCount = 2;
  VkQueueFamilyProperties families[2] = {};
  vkGetPhysicalDeviceQueueFamilyProperties(instance_->physicalDevice(), &familyCount, families);
  require((families[0].queueFlags & VK_QUEUE_GRAPHICS_BIT) != 0, "the first queue family to draw");

  VkPhysicalDeviceVulkan13Features features13{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
                                              .pNext = needs.features,
                                              .inlineUniformBlock = VK_TRUE,
                                              .pipelineCreationCacheControl = VK_TRUE,
                                              .privateData = VK_TRUE,
                                              .synchronization2 = VK_TRUE,
                                              .dynamicRendering = VK_TRUE,
                                              .maintenance4 = VK_TRUE};
  VkPhysicalDeviceVulkan12Features features12{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES,
                                              .pNext = &features13,
                                              .drawIndirectCount = needs.drawIndirectCount,
                                              .imagelessFramebuffer = VK_TRUE,
                                              .hostQueryReset = VK_TRUE,
                                              .timelineSemaphore = VK_TRUE,
                                              .bufferDeviceAddress = needs.deviceAddresses};
  VkPhysicalDeviceFeatures features = needs.coreFeatures;
  features.sparseBinding = features.sparseResidencyImage2D = needs.sparseImages;
  std::vector<const char*> extensions = needs.extensions;
  extensions.push_back(VK_KHR_SWAPCHAIN_EXTENSION_NAME);
  const float priority = 1;
  const VkDeviceQueueCreateInfo queues[] = {
      {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, kQueueFamily, 1, &priority},
      {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, kQueueFamily + 1, 1, &priority}};
  const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                .pNext = &features12,
                                .queueCreateInfoCount = familyCount,
                                .pQueueCreateInfos = queues,
                                .enabledExtensionCount = static_cast<uint32_t>(extensions.size()),
                                .ppEnabledExtensionNames = extensions.data(),
                                .pEnabledFeatures = &features};
  VkDevice device = VK_NULL_HANDLE;
  check(vkCreateDevice(instance_->physicalDevice(), &info, nullptr, &device));
  device_ = {device, [](VkDevice dying) { vkDestroyDevice(dying, nullptr); }};
  vkGetDeviceQueue(device, kQueueFamily, 0, &queue_);
}

PFN_vkVoidFunction Gpu::function(const char* name) const {
  const PFN_vkVoidFunction found = vkGetDeviceProcAddr(device_, name);
  require(found != nullptr, name);
  return found;
}

void Gpu::submit(const VkSubmitInfo& info, VkFence fence) const {
  const std::lock_guard lock(queueMutex_);
  ++submitCount_;
  check(vkQueueSubmit(queue_, 1, &info, fence));
}

void Gpu::present(const VkPresentInfoKHR& info) const {
  const std::lock_guard lock(queueMutex_);
  const VkResult result = vkQueuePresentKHR(queue_, &info);
  if (result != VK_SUBOPTIMAL_KHR) check(result);
}

uint32_t Gpu::submitCount() const {
  const std::lock_guard lock(queueMutex_);
  return submitCount_;
}

}  // namespace vkreel::programs
