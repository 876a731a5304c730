// The layer as the loader sees it: one exported function, and an entry point for each command of the registry.

#include <vulkan/vk_layer.h>

#include "capture_layer/call.h"
#include "capture_layer/cut/requests.h"
#include "capture_layer/include/vkreel_capture.h"
#include "capture_layer/unknown_commands.h"
#include "format/capture_settings.h"

namespace vkreel::layer {
namespace {

template <CommandId Id, class Arguments, class Function>
struct EntryPoint;

template <CommandId Id, class Arguments, class Result, class... Parameters>
struct EntryPoint<Id, Arguments, Result (*)(Parameters...)> {
  static VKAPI_ATTR Result VKAPI_CALL call(Parameters... parameters) {
    Arguments arguments{parameters...};
    intercept(Id, &arguments);
    if constexpr (!std::is_void_v<Result>) return arguments.result;
  }
};

// Nearly all calls come this way.
template <CommandId Id, class Arguments, class... Parameters>
struct EntryPoint<Id, Arguments, void (*)(VkCommandBuffer, Parameters...)> {
  static VKAPI_ATTR void VKAPI_CALL call(VkCommandBuffer handle, Parameters... parameters) {
    CommandBuffer* commandBuffer =
        kHooks.find(kTypeId<Arguments>) ? nullptr : objects().commandBuffers.find(handleValue(handle));
    Arguments arguments{handle, parameters...};
    if (!commandBuffer) return intercept(Id, &arguments);
    reinterpret_cast<decltype(&call)>(commandBuffer->device.next[Id])(handle, parameters...);
    recordInto(*commandBuffer, Id, &arguments);
  }
};

#define VKREEL_ENTRY_POINT(name) \
  reinterpret_cast<PFN_vkVoidFunction>(&EntryPoint<CommandId::name, args::name, PFN_##name>::call),
const PFN_vkVoidFunction kEntryPoints[] = {VKREEL_EACH_COMMAND(VKREEL_ENTRY_POINT)};
#undef VKREEL_ENTRY_POINT

// For the public header.
VKAPI_ATTR VkBool32 VKAPI_CALL requestCapture(uint32_t frames) { return frames != 0 && requestCut({frames}); }

// The loader has these two answers from the manifest, but a layer has to give them too.
VKAPI_ATTR VkResult VKAPI_CALL enumerateOwnLayer(uint32_t* count, VkLayerProperties* properties) {
  if (properties && *count == 0) return VK_INCOMPLETE;
  *count = 1;
  if (!properties) return VK_SUCCESS;
  *properties = {{}, VK_HEADER_VERSION_COMPLETE, 1, "Records Vulkan calls and memory writes into a vkreel trace"};
  std::ranges::copy(std::string_view(settings::kLayerName), properties->layerName);
  return VK_SUCCESS;
}

VKAPI_ATTR VkResult VKAPI_CALL enumerateOwnExtensions(const char* layer, uint32_t* count, VkExtensionProperties*) {
  if (!layer || std::string_view(layer) != settings::kLayerName) return VK_ERROR_LAYER_NOT_PRESENT;
  *count = 0;
  return VK_SUCCESS;
}

// Ours, if there is anything below to pass the call to. A program must see the same null pointers as without us.
PFN_vkVoidFunction entryPoint(Recorder& recorder, const char* name, PFN_vkVoidFunction below) {
  if (!below) return nullptr;
  const Command* command = findCommand(name);
  if (!command) return watchUnknownCommand(recorder, name, below);
  return command->level == Level::Global ? below : kEntryPoints[static_cast<size_t>(command->id)];
}

VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL getDeviceProcAddr(VkDevice handle, const char* name) {
  if (std::string_view(name) == "vkGetDeviceProcAddr") return reinterpret_cast<PFN_vkVoidFunction>(getDeviceProcAddr);
  if (std::string_view(name) == VKREEL_REQUEST_CAPTURE_NAME)
    return reinterpret_cast<PFN_vkVoidFunction>(requestCapture);
  const Device* device = handle ? objects().devices.find(dispatchKey(handle)) : nullptr;
  return device ? entryPoint(device->recorder, name, device->next.vkGetDeviceProcAddr(handle, name)) : nullptr;
}

VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL getPhysicalDeviceProcAddr(VkInstance handle, const char* name) {
  const Instance* instance = handle ? objects().instances.find(dispatchKey(handle)) : nullptr;
  const Command* command = findCommand(name);
  if (!instance || !instance->nextPhysicalDeviceProcAddr || (command && command->level != Level::PhysicalDevice)) {
    return nullptr;
  }
  return entryPoint(instance->recorder, name, instance->nextPhysicalDeviceProcAddr(handle, name));
}

VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL getInstanceProcAddr(VkInstance handle, const char* name) {
  const std::string_view text = name;
  if (text == "vkGetInstanceProcAddr") return reinterpret_cast<PFN_vkVoidFunction>(getInstanceProcAddr);
  if (text == "vkGetDeviceProcAddr") return reinterpret_cast<PFN_vkVoidFunction>(getDeviceProcAddr);
  if (text == "vk_layerGetPhysicalDeviceProcAddr")
    return reinterpret_cast<PFN_vkVoidFunction>(getPhysicalDeviceProcAddr);
  if (!handle && text == "vkEnumerateInstanceLayerProperties")
    return reinterpret_cast<PFN_vkVoidFunction>(enumerateOwnLayer);
  if (!handle && text == "vkEnumerateInstanceExtensionProperties")
    return reinterpret_cast<PFN_vkVoidFunction>(enumerateOwnExtensions);
  // Layers above ask for these two without an instance.
  if (text == "vkCreateInstance") return kEntryPoints[static_cast<size_t>(CommandId::vkCreateInstance)];
  if (text == "vkCreateDevice") return kEntryPoints[static_cast<size_t>(CommandId::vkCreateDevice)];
  const Instance* instance = handle ? objects().instances.find(dispatchKey(handle)) : nullptr;
  return instance ? entryPoint(instance->recorder, name, instance->next.vkGetInstanceProcAddr(handle, name)) : nullptr;
}

}  // namespace
}  // namespace vkreel::layer

extern "C" [[gnu::visibility("default")]] VKAPI_ATTR VkResult VKAPI_CALL
vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface* pVersionStruct) {
  constexpr uint32_t kInterfaceVersion = 2;
  if (pVersionStruct->sType != LAYER_NEGOTIATE_INTERFACE_STRUCT ||
      pVersionStruct->loaderLayerInterfaceVersion < kInterfaceVersion) {
    return VK_ERROR_INITIALIZATION_FAILED;
  }
  pVersionStruct->loaderLayerInterfaceVersion = kInterfaceVersion;
  pVersionStruct->pfnGetInstanceProcAddr = vkreel::layer::getInstanceProcAddr;
  pVersionStruct->pfnGetDeviceProcAddr = vkreel::layer::getDeviceProcAddr;
  pVersionStruct->pfnGetPhysicalDeviceProcAddr = vkreel::layer::getPhysicalDeviceProcAddr;
  return VK_SUCCESS;
}
