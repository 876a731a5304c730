// Programs that use what other drivers have and lavapipe lacks. The quirks layer pretends no more of it than they need,
// which is too little for the validation layer.
#include "tests/programs/framework/report.h"
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/screen.h"
#include "tests/programs/framework/traps.h"
#include "tests/programs/quirks_layer/quirks.h"

namespace vkreel::programs {
namespace {

void latencySleep() {
  const Gpu gpu({.extensions = {VK_NV_LOW_LATENCY_2_EXTENSION_NAME}, .quirk = quirks::kLowLatency});
  Screen screen(gpu);
  const Timeline pace(gpu);
  for (uint32_t frame = 1; frame <= 3; ++frame) {
    const VkLatencySleepInfoNV sleep{VK_STRUCTURE_TYPE_LATENCY_SLEEP_INFO_NV, nullptr, pace, frame};
    check(DEVICE_FUNCTION(gpu, vkLatencySleepNV)(gpu, screen.swapchain(), &sleep));
    pace.wait(frame);
    screen.showNoise(frame);
  }
}

// Reports how many of three extensions and their three features it sees, and enables one whatever it saw.
void countOpaqueExtensions() {
  const Gpu gpu({.extensions = {VK_EXT_SHADER_MODULE_IDENTIFIER_EXTENSION_NAME}, .quirk = quirks::kOpaqueExtensions});
  VkPhysicalDevice physicalDevice = gpu.instance().physicalDevice();
  VkPhysicalDeviceShaderModuleIdentifierFeaturesEXT identifiers{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_MODULE_IDENTIFIER_FEATURES_EXT};
  VkPhysicalDevicePipelineBinaryFeaturesKHR binaries{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_BINARY_FEATURES_KHR,
                                                     &identifiers};
  VkPhysicalDeviceDescriptorSetHostMappingFeaturesVALVE mapping{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_SET_HOST_MAPPING_FEATURES_VALVE, &binaries};
  VkPhysicalDeviceVulkan12Features others{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES, &mapping};
  VkPhysicalDeviceFeatures2 features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &others};
  vkGetPhysicalDeviceFeatures2(physicalDevice, &features);
  require(others.timelineSemaphore == VK_TRUE, "other features to stay");
  uint32_t seen = identifiers.shaderModuleIdentifier + binaries.pipelineBinaries + mapping.descriptorSetHostMapping;

  uint32_t count = 1000;
  std::vector<VkExtensionProperties> extensions(count);
  check(vkEnumerateDeviceExtensionProperties(physicalDevice, nullptr, &count, extensions.data()));
  for (const VkExtensionProperties& extension : extensions) {
    const std::string_view name = extension.extensionName;
    seen += name == VK_EXT_SHADER_MODULE_IDENTIFIER_EXTENSION_NAME || name == VK_KHR_PIPELINE_BINARY_EXTENSION_NAME ||
            name == VK_VALVE_DESCRIPTOR_SET_HOST_MAPPING_EXTENSION_NAME;
  }
  reportCount(seen);
}

void importIntoUnmappableType() {
  constexpr auto kHandleType = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;
  const Gpu gpu({.extensions = {VK_EXT_EXTERNAL_MEMORY_HOST_EXTENSION_NAME}, .quirk = quirks::kNonCoherentMemory});
  Screen screen(gpu);
  const FencedBytes bytes(kSheetBytes);
  const std::span words(reinterpret_cast<uint32_t*>(bytes.data()), kSheetWords);
  const VkImportMemoryHostPointerInfoEXT import{VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT, nullptr,
                                                kHandleType, bytes.data()};
  const Owned<VkDeviceMemory> memory =
      gpu.create(vkAllocateMemory, vkFreeMemory,
                 {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &import, kSheetBytes, quirks::kUnmappableType});
  const VkExternalMemoryBufferCreateInfo external{VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO, nullptr,
                                                  kHandleType};
  VkBufferCreateInfo info = bufferInfo(kDeviceWrites);
  info.pNext = &external;
  const Owned<VkBuffer> buffer = gpu.create(vkCreateBuffer, vkDestroyBuffer, info);
  check(vkBindBufferMemory(gpu, buffer, memory, 0));
  store(words, noise(1));
  screen.show(noise(1), buffer);

  const Buffer source(gpu, kDeviceReads, noise(2));
  run(gpu, [&](VkCommandBuffer commands) { copyBuffer(commands, source, buffer); });
  requireWords(words, noise(2));
}

void partlyFailedBind() {
  const Gpu gpu({.extensions = {VK_KHR_MAINTENANCE_6_EXTENSION_NAME}, .quirk = quirks::kFailsLastBind});
  Screen screen(gpu);
  Memory memory(gpu, 2 * kSheetBytes);
  const Owned<VkBuffer> lucky = gpu.create(vkCreateBuffer, vkDestroyBuffer, bufferInfo(kDeviceReads));
  const Owned<VkBuffer> unlucky = gpu.create(vkCreateBuffer, vkDestroyBuffer, bufferInfo(kDeviceReads));
  VkResult results[2] = {};
  const VkBindMemoryStatus statuses[] = {{VK_STRUCTURE_TYPE_BIND_MEMORY_STATUS, nullptr, &results[0]},
                                         {VK_STRUCTURE_TYPE_BIND_MEMORY_STATUS, nullptr, &results[1]}};
  const VkBindBufferMemoryInfo binds[] = {
      {VK_STRUCTURE_TYPE_BIND_BUFFER_MEMORY_INFO, &statuses[0], lucky, memory, 0},
      {VK_STRUCTURE_TYPE_BIND_BUFFER_MEMORY_INFO, &statuses[1], unlucky, memory, kSheetBytes}};
  require(vkBindBufferMemory2(gpu, 2, binds) < 0 && results[0] == VK_SUCCESS, "only the second bind to fail");
  store(memory.words(), noise(1));
  screen.show(noise(1), lucky);
}

// One device does the work, and the host starts it and waits for it through another.
void semaphoreOfTwoDevices() {
  constexpr auto kHandleType = VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT;
  const Needs needs{.extensions = {VK_KHR_EXTERNAL_SEMAPHORE_FD_EXTENSION_NAME}, .quirk = quirks::kSharedSemaphore};
  const auto instance = std::make_shared<Instance>(needs);
  const Gpu worker(instance, needs);
  const Gpu watcher(instance, needs);
  Timeline exported(worker);
  const Timeline imported(watcher);
  const VkSemaphoreGetFdInfoKHR get{VK_STRUCTURE_TYPE_SEMAPHORE_GET_FD_INFO_KHR, nullptr, exported, kHandleType};
  VkImportSemaphoreFdInfoKHR import{VK_STRUCTURE_TYPE_IMPORT_SEMAPHORE_FD_INFO_KHR, nullptr, imported, 0, kHandleType};
  check(DEVICE_FUNCTION(worker, vkGetSemaphoreFdKHR)(worker, &get, &import.fd));
  check(DEVICE_FUNCTION(watcher, vkImportSemaphoreFdKHR)(watcher, &import));

  Buffer input(worker, kDeviceReads, noise(1));
  Buffer output(worker, kDeviceWrites, noise(2));
  const Submission copying(
      worker, [&](VkCommandBuffer commands) { copyBuffer(commands, input, output); }, exported.waitingFor(1));
  const Submission signalling(worker, barrier, exported.signalling(2));
  store(input.words(), noise(3));
  imported.signal(1);
  imported.wait(2);
  requireWords(output.words(), noise(3));
}

const Scenarios kCaptureOnly("unreplayable", {{"semaphore_of_two_devices", semaphoreOfTwoDevices}});
const Scenarios kLimits("limits", {
                                      {"opaque_extensions", countOpaqueExtensions},
                                  });
const Scenarios kOtherDrivers("drivers", {
                                             {"latency_sleep", latencySleep},
                                             {"partly_failed_bind", partlyFailedBind},
                                             {"import_into_unmappable_type", importIntoUnmappableType},
                                         });

}  // namespace
}  // namespace vkreel::programs
