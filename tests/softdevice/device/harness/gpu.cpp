#include "tests/softdevice/device/harness/gpu.h"

#include <cstdlib>
#include <stdexcept>

#include "tests/softdevice/device/harness/everything.h"
#include "tests/support/paths.h"

namespace vkreel::test {
namespace {

constexpr uint64_t kPatienceNanoseconds = 60'000'000'000;

void setVariable(const char* name, const std::string& value) {
  if (value.empty()) {
    unsetenv(name);
  } else {
    setenv(name, value.c_str(), 1);
  }
}

// The loader and the drivers read these when an instance is created, so one process can hold several drivers.
void exportOptions(const GpuOptions& options) {
  setVariable("VK_ICD_FILENAMES", options.manifest);
  setVariable("VK_DRIVER_FILES", options.manifest);
  setVariable("VK_LAYER_PATH", options.validate ? validationLayerFolder() : "");
  setVariable("VK_LOADER_LAYERS_DISABLE", "~implicit~");
  setVariable("VK_KHRONOS_VALIDATION_CHECK_SHADERS_CACHING", "false");
  setVariable("MESA_SHADER_CACHE_DISABLE", "true");
  setVariable("VKREEL_SOFT_THREADS", options.threads);
  setVariable("VKREEL_SOFT_LANES", options.lanes);
  setVariable("VKREEL_SOFT_TIMEOUT", options.timeout);
  setVariable("VKREEL_SOFT_CACHE", options.cache);
}

VKAPI_ATTR VkBool32 VKAPI_CALL failTest(VkDebugUtilsMessageSeverityFlagBitsEXT, VkDebugUtilsMessageTypeFlagsEXT,
                                        const VkDebugUtilsMessengerCallbackDataEXT* data, void*) {
  ADD_FAILURE() << "validation layer: " << data->pMessage;
  return VK_FALSE;
}

void listenToValidation(Gpu& gpu) {
  const VkDebugUtilsMessengerCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
                                                .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
                                                .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
                                                .pfnUserCallback = failTest};
  const auto create = reinterpret_cast<PFN_vkCreateDebugUtilsMessengerEXT>(
      vkGetInstanceProcAddr(gpu.instance(), "vkCreateDebugUtilsMessengerEXT"));
  const auto destroy = reinterpret_cast<PFN_vkDestroyDebugUtilsMessengerEXT>(
      vkGetInstanceProcAddr(gpu.instance(), "vkDestroyDebugUtilsMessengerEXT"));
  VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
  check(create(gpu.instance(), &info, nullptr, &messenger));
  gpu.atEnd([instance = gpu.instance(), messenger, destroy] { destroy(instance, messenger, nullptr); });
}

}  // namespace

VulkanError::VulkanError(VkResult failure, std::source_location where)
    : std::runtime_error("VkResult " + std::to_string(failure) + " at " + where.file_name() + ":" +
                         std::to_string(where.line())),
      result(failure) {}

void check(VkResult result, std::source_location where) {
  if (result != VK_SUCCESS) throw VulkanError(result, where);
}

bool isBeingCaptured() { return std::getenv("VKREEL_OUTPUT") != nullptr; }

GpuOptions driverUnderTest() {
  const char* chosen = std::getenv("VKREEL_TEST_MANIFEST");
  return {.manifest = chosen ? chosen : builtFile("share/vkreel/vkreel_icd.json").string(),
          .validate = !isBeingCaptured()};
}

GpuOptions driverUnderTestUnvalidated() { return {.manifest = driverUnderTest().manifest, .validate = false}; }

// A reference gets the calls that were already validated on the driver under test.
GpuOptions referenceDriver(Driver driver) { return {.manifest = driverManifest(driver), .validate = false}; }

GpuOptions lavapipe() { return referenceDriver(Driver::kLavapipe25); }

Gpu::Gpu(const GpuOptions& options) {
  createInstance(options);
  createDevice(options);
  commandPool_ = create(VkCommandPoolCreateInfo{.flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT});
}

Gpu::Cleanups::~Cleanups() {
  for (auto cleanup = list.rbegin(); cleanup != list.rend(); ++cleanup) (*cleanup)();
}

void Gpu::createInstance(const GpuOptions& options) {
  exportOptions(options);
  std::vector<const char*> extensions = options.instanceExtensions;
  if (options.validate) extensions.push_back(VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
  if (isBeingCaptured())
    extensions.insert(extensions.end(), {VK_KHR_SURFACE_EXTENSION_NAME, VK_EXT_HEADLESS_SURFACE_EXTENSION_NAME});
  const char* layer = "VK_LAYER_KHRONOS_validation";
  const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                      .apiVersion = options.hasEverything ? VK_API_VERSION_1_4 : VK_API_VERSION_1_1};
  const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                  .pApplicationInfo = &application,
                                  .enabledLayerCount = options.validate ? 1u : 0u,
                                  .ppEnabledLayerNames = &layer,
                                  .enabledExtensionCount = countOf(extensions),
                                  .ppEnabledExtensionNames = extensions.data()};
  check(vkCreateInstance(&info, nullptr, &instance_));
  atEnd([instance = instance_] { vkDestroyInstance(instance, nullptr); });
  if (options.validate) listenToValidation(*this);
}

void Gpu::createDevice(const GpuOptions& options) {
  uint32_t count = 1;
  check(vkEnumeratePhysicalDevices(instance_, &count, &physicalDevice_));
  vkGetPhysicalDeviceProperties(physicalDevice_, &properties_);
  vkGetPhysicalDeviceFeatures(physicalDevice_, &features_);
  VkPhysicalDeviceFeatures enabled = features_;
  enabled.robustBufferAccess = options.hasEverything && !options.isStrict;
  if (options.isStrict) enabled.drawIndirectFirstInstance = VK_FALSE;
  std::optional<Everything> everything;
  if (options.hasEverything) everything.emplace(physicalDevice_, !options.isStrict);
  std::vector<const char*> extensions = everything ? everything->extensions : options.deviceExtensions;
  if (isBeingCaptured()) extensions.push_back(VK_KHR_SWAPCHAIN_EXTENSION_NAME);
  const float priority = 1;
  const VkDeviceQueueCreateInfo queue{
      .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, .pQueuePriorities = &priority};
  const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                .pNext = everything ? everything->features : options.extensionFeatures,
                                .queueCreateInfoCount = 1,
                                .pQueueCreateInfos = &queue,
                                .enabledExtensionCount = countOf(extensions),
                                .ppEnabledExtensionNames = extensions.data(),
                                .pEnabledFeatures = &enabled};
  check(vkCreateDevice(physicalDevice_, &info, nullptr, &device_));
  atEnd([device = device_] { vkDestroyDevice(device, nullptr); });
  vkGetDeviceQueue(device_, 0, 0, &queue_);
}

VkFormatProperties Gpu::formatProperties(VkFormat format) const {
  VkFormatProperties properties{};
  vkGetPhysicalDeviceFormatProperties(physicalDevice_, format, &properties);
  return properties;
}

bool Gpu::supports(VkFormat format, VkFormatFeatureFlags wanted) const {
  return (formatProperties(format).optimalTilingFeatures & wanted) == wanted;
}

VkDeviceMemory Gpu::allocate(const VkMemoryRequirements& requirements, VkMemoryPropertyFlags wanted, const void* next) {
  VkPhysicalDeviceMemoryProperties memory{};
  vkGetPhysicalDeviceMemoryProperties(physicalDevice_, &memory);
  for (uint32_t type = 0; type < memory.memoryTypeCount; ++type) {
    if (!(requirements.memoryTypeBits >> type & 1) || (memory.memoryTypes[type].propertyFlags & wanted) != wanted)
      continue;
    const VkMemoryAllocateInfo info{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, next, requirements.size, type};
    VkDeviceMemory allocation = VK_NULL_HANDLE;
    check(vkAllocateMemory(device_, &info, nullptr, &allocation));
    return own(allocation, vkFreeMemory);
  }
  throw std::runtime_error("no memory type fits");
}

VkCommandBuffer Gpu::record(const Commands& commands, const VkCommandBufferInheritanceInfo* inheritance,
                            VkCommandBufferUsageFlags usage) {
  const VkCommandBufferAllocateInfo allocation{
      .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
      .commandPool = commandPool_,
      .level = inheritance ? VK_COMMAND_BUFFER_LEVEL_SECONDARY : VK_COMMAND_BUFFER_LEVEL_PRIMARY,
      .commandBufferCount = 1};
  VkCommandBuffer buffer = VK_NULL_HANDLE;
  check(vkAllocateCommandBuffers(device_, &allocation, &buffer));
  VkCommandBufferBeginInfo begin{
      .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, .flags = usage, .pInheritanceInfo = inheritance};
  if (inheritance && inheritance->renderPass) begin.flags |= VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT;
  check(vkBeginCommandBuffer(buffer, &begin));
  if (!inheritance) fullBarrier(buffer);
  commands(buffer);
  if (!inheritance) fullBarrier(buffer);
  check(vkEndCommandBuffer(buffer));
  return buffer;
}

VkResult Gpu::submit(VkCommandBuffer commands, VkFence fence, VkSemaphore wait, VkSemaphore signal) {
  const VkPipelineStageFlags stages = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
  const VkSubmitInfo info{VK_STRUCTURE_TYPE_SUBMIT_INFO,
                          nullptr,
                          wait ? 1u : 0u,
                          &wait,
                          &stages,
                          commands ? 1u : 0u,
                          &commands,
                          signal ? 1u : 0u,
                          &signal};
  return vkQueueSubmit(queue_, 1, &info, fence);
}

VkResult Gpu::submitAndWait(VkCommandBuffer commands) {
  VkFence fence = create(VkFenceCreateInfo{});
  const VkResult submitted = submit(commands, fence);
  return submitted != VK_SUCCESS ? submitted : vkWaitForFences(device_, 1, &fence, VK_TRUE, kPatienceNanoseconds);
}

void fullBarrier(VkCommandBuffer commands) {
  const VkMemoryBarrier barrier{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_MEMORY_WRITE_BIT,
                                VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT | VK_ACCESS_HOST_READ_BIT};
  vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                       VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &barrier, 0, nullptr, 0,
                       nullptr);
}

}  // namespace vkreel::test
