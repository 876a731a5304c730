// The loader interface, and the quirks that take only a few lines.
#include <vulkan/vk_layer.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <map>
#include <string_view>

#include "tests/programs/quirks_layer/hooks.h"

namespace vkreel::quirks {
namespace {

VkDevice theDevice;
PFN_vkGetInstanceProcAddr nextGetInstanceProcAddr;
PFN_vkGetDeviceProcAddr nextGetDeviceProcAddr;
std::span<const Hook> quirkHooks;
std::map<std::string_view, PFN_vkVoidFunction> nextInstanceFunctions;

double weighArguments(VkDevice, int a, int b, int c, int d, int e, int f, int g, double h) {
  return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h;
}

std::atomic<bool> nextSubmitAborts;

void cmdFillBuffer(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size, uint32_t data) {
  if (data == kFatalFill) nextSubmitAborts = true;
  NEXT(vkCmdFillBuffer)(commands, buffer, offset, size, data);
}

VkResult queueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo* submits, VkFence fence) {
  if (nextSubmitAborts) std::abort();
  return NEXT(vkQueueSubmit)(queue, count, submits, fence);
}

VkResult setObjectName(VkDevice device, const VkDebugUtilsObjectNameInfoEXT* info) {
  const bool belongsToLoader = info->objectType == VK_OBJECT_TYPE_INSTANCE ||
                               info->objectType == VK_OBJECT_TYPE_DEBUG_UTILS_MESSENGER_EXT ||
                               info->objectType == VK_OBJECT_TYPE_DEBUG_REPORT_CALLBACK_EXT;
  return belongsToLoader ? VK_SUCCESS : NEXT(vkSetDebugUtilsObjectNameEXT)(device, info);
}

VkResult latencySleep(VkDevice device, VkSwapchainKHR, const VkLatencySleepInfoNV* info) {
  const VkSemaphoreSignalInfo signal{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, info->signalSemaphore,
                                     info->value};
  return NEXT(vkSignalSemaphore)(device, &signal);
}

VkResult bindAllButLast(VkDevice device, uint32_t count, const VkBindBufferMemoryInfo* binds) {
  for (const VkBindBufferMemoryInfo& bind : std::span(binds, count)) {
    *static_cast<const VkBindMemoryStatus*>(bind.pNext)->pResult =
        &bind == &binds[count - 1] ? VK_ERROR_OUT_OF_DEVICE_MEMORY
                                   : NEXT(vkBindBufferMemory)(device, bind.buffer, bind.memory, bind.memoryOffset);
  }
  return VK_ERROR_OUT_OF_DEVICE_MEMORY;
}

VkResult refuseToCompile(VkDevice, VkPipelineCache, uint32_t count, const VkComputePipelineCreateInfo*,
                         const VkAllocationCallbacks*, VkPipeline* pipelines) {
  std::fill_n(pipelines, count, VK_NULL_HANDLE);
  return VK_PIPELINE_COMPILE_REQUIRED;
}

VkResult waitBriefly(VkDevice device, uint32_t count, const VkFence* fences, VkBool32 all, uint64_t timeout) {
  return NEXT(vkWaitForFences)(device, count, fences, all, timeout / 1000);
}

std::span<const Hook> hooksOf(std::string_view quirk) {
  static const Hook kUnknown[] = {{kUnknownFunction, reinterpret_cast<PFN_vkVoidFunction>(weighArguments)}};
  static const Hook kAbort[] = {HOOK(vkCmdFillBuffer, cmdFillBuffer), HOOK(vkQueueSubmit, queueSubmit)};
  static const Hook kNames[] = {HOOK(vkSetDebugUtilsObjectNameEXT, setObjectName)};
  static const Hook kLatency[] = {HOOK(vkLatencySleepNV, latencySleep)};
  static const Hook kBinds[] = {HOOK(vkBindBufferMemory2, bindAllButLast)};
  static const Hook kNeverCompilesHooks[] = {HOOK(vkCreateComputePipelines, refuseToCompile)};
  static const Hook kImpatientHooks[] = {HOOK(vkWaitForFences, waitBriefly)};
  if (quirk == kFailsLastBind) return kBinds;
  if (quirk == kLowLatency) return kLatency;
  if (quirk == kNamesAnyObject) return kNames;
  if (quirk == kNeverCompiles) return kNeverCompilesHooks;
  if (quirk == kImpatient) return kImpatientHooks;
  if (quirk == kAbortInSubmit) return kAbort;
  if (quirk == kNonCoherentMemory) return nonCoherentMemoryHooks();
  if (quirk == kSameSwapchainImages) return sameSwapchainImagesHooks();
  if (quirk == kOpaqueExtensions) return opaqueExtensionsHooks();
  if (quirk == kSharedSemaphore) return sharedSemaphoreHooks();
  return kUnknown;
}

// Returns this layer's link of the loader's chain, and leaves the next link for the next layer.
template <class LayerInfo>
auto* takeLink(const void* chain, VkStructureType type) {
  auto* info = static_cast<LayerInfo*>(const_cast<void*>(chain));
  while (info->sType != type || info->function != VK_LAYER_LINK_INFO) {
    chain = info->pNext;
    info = static_cast<LayerInfo*>(const_cast<void*>(chain));
  }
  auto* link = info->u.pLayerInfo;
  info->u.pLayerInfo = link->pNext;
  return link;
}

VkResult createInstance(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* allocator,
                        VkInstance* instance) {
  const auto* link = takeLink<VkLayerInstanceCreateInfo>(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);
  nextGetInstanceProcAddr = link->pfnNextGetInstanceProcAddr;
  const char* quirk = std::getenv(kVariable);
  quirkHooks = hooksOf(quirk != nullptr ? quirk : "");
  const auto create = reinterpret_cast<PFN_vkCreateInstance>(nextGetInstanceProcAddr(nullptr, "vkCreateInstance"));
  const VkResult result = create(info, allocator, instance);
  if (result != VK_SUCCESS) return result;
  // Asked later, the loader would answer with the top of the chain.
  nextInstanceFunctions["vkCreateDevice"] = nextGetInstanceProcAddr(*instance, "vkCreateDevice");
  for (const Hook& hook : quirkHooks) nextInstanceFunctions[hook.name] = nextGetInstanceProcAddr(*instance, hook.name);
  return result;
}

VkResult createDevice(VkPhysicalDevice physicalDevice, const VkDeviceCreateInfo* info,
                      const VkAllocationCallbacks* allocator, VkDevice* device) {
  const auto* link = takeLink<VkLayerDeviceCreateInfo>(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
  nextGetDeviceProcAddr = link->pfnNextGetDeviceProcAddr;
  const VkResult result = NEXT_INSTANCE(vkCreateDevice)(physicalDevice, info, allocator, device);
  theDevice = *device;
  return result;
}

PFN_vkVoidFunction findHook(std::span<const Hook> hooks, std::string_view name) {
  for (const Hook& hook : hooks) {
    if (name == hook.name) return hook.function;
  }
  return nullptr;
}

PFN_vkVoidFunction getDeviceProcAddr(VkDevice device, const char* name) {
  if (name == std::string_view("vkGetDeviceProcAddr")) return reinterpret_cast<PFN_vkVoidFunction>(getDeviceProcAddr);
  const PFN_vkVoidFunction hook = findHook(quirkHooks, name);
  return hook != nullptr ? hook : nextGetDeviceProcAddr(device, name);
}

PFN_vkVoidFunction getInstanceProcAddr(VkInstance instance, const char* name) {
  static const Hook kOwn[] = {HOOK(vkGetInstanceProcAddr, getInstanceProcAddr), HOOK(vkCreateInstance, createInstance),
                              HOOK(vkGetDeviceProcAddr, getDeviceProcAddr), HOOK(vkCreateDevice, createDevice)};
  PFN_vkVoidFunction hook = findHook(kOwn, name);
  if (hook == nullptr) hook = findHook(quirkHooks, name);
  return hook != nullptr || nextGetInstanceProcAddr == nullptr ? hook : nextGetInstanceProcAddr(instance, name);
}

}  // namespace

PFN_vkVoidFunction nextInstanceFunction(const char* name) { return nextInstanceFunctions.at(name); }

PFN_vkVoidFunction nextDeviceFunction(const char* name) { return nextGetDeviceProcAddr(theDevice, name); }

}  // namespace vkreel::quirks

extern "C" __attribute__((visibility("default"))) VkResult
vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface* interface) {
  interface->loaderLayerInterfaceVersion = 2;
  interface->pfnGetInstanceProcAddr = vkreel::quirks::getInstanceProcAddr;
  interface->pfnGetDeviceProcAddr = vkreel::quirks::getDeviceProcAddr;
  interface->pfnGetPhysicalDeviceProcAddr = nullptr;
  return VK_SUCCESS;
}
