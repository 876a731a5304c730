// Extensions that cannot be captured. Programs have to manage without them on other drivers, so they are hidden.

#include <algorithm>

#include "capture_layer/hooks/hooks.h"
#include "format/capture_settings.h"

namespace vkreel::layer {
namespace {

struct Hidden {
  std::string_view name;
  TypeId features;
  const char* reason;
};

constexpr const char* kNoShaders = "pipelines that are made with it leave no shader code in the trace";

constexpr Hidden kHidden[] = {
    {VK_EXT_MAP_MEMORY_PLACED_EXTENSION_NAME, kTypeId<VkPhysicalDeviceMapMemoryPlacedFeaturesEXT>,
     "its mappings are the layer's, which cannot lie where it asks"},
    {VK_EXT_SHADER_MODULE_IDENTIFIER_EXTENSION_NAME, kTypeId<VkPhysicalDeviceShaderModuleIdentifierFeaturesEXT>,
     kNoShaders},
    {VK_KHR_PIPELINE_BINARY_EXTENSION_NAME, kTypeId<VkPhysicalDevicePipelineBinaryFeaturesKHR>, kNoShaders},
    {VK_VALVE_DESCRIPTOR_SET_HOST_MAPPING_EXTENSION_NAME,
     kTypeId<VkPhysicalDeviceDescriptorSetHostMappingFeaturesVALVE>,
     "descriptors that are written with it are not in the trace"},
};

const Hidden* findHidden(std::string_view name) {
  const auto* found = std::ranges::find(kHidden, name, &Hidden::name);
  return found == std::end(kHidden) ? nullptr : found;
}

void answerWith(Call& call, args::vkEnumerateDeviceExtensionProperties& a,
                std::span<const VkExtensionProperties> extensions) {
  const auto count = static_cast<uint32_t>(extensions.size());
  *a.pPropertyCount = a.pProperties ? std::min(*a.pPropertyCount, count) : count;
  if (a.pProperties) std::copy_n(extensions.begin(), *a.pPropertyCount, a.pProperties);
  a.result = *a.pPropertyCount < count ? VK_INCOMPLETE : VK_SUCCESS;
  call.hasRun = true;
  call.record();
}

void hideExtensions(Call& call, args::vkEnumerateDeviceExtensionProperties& a) {
  if (a.pLayerName && a.pLayerName == std::string_view(settings::kLayerName)) return answerWith(call, a, {});
  if (a.pLayerName) return call.proceed();
  auto extensions = enumerate<std::vector<VkExtensionProperties>>(
      call.instance->next.vkEnumerateDeviceExtensionProperties, a.physicalDevice, nullptr);
  const size_t hidden = std::erase_if(extensions, [](const VkExtensionProperties& extension) {
    return findHidden(extension.extensionName) != nullptr;
  });
  if (hidden == 0) return call.proceed();
  answerWith(call, a, extensions);
}

void hideFeatures(Call& call, args::vkGetPhysicalDeviceFeatures2& a) {
  call.run();
  for (auto* link = static_cast<VkBaseOutStructure*>(a.pFeatures->pNext); link; link = link->pNext) {
    const Type* type = findType(link->sType);
    if (type && std::ranges::count(kHidden, type->id, &Hidden::features) != 0) {
      std::memset(link + 1, 0, type->size - sizeof *link);
    }
  }
  call.record();
}

}  // namespace

void warnOfExtensions(Recorder& recorder, std::span<const char* const> names) {
  for (const char* enabled : names) {
    const std::string name = enabled;
    if (!isKnownExtension(name)) {
      recorder.warn("the program enables the unknown extension " + name + ", which cannot be captured");
    } else if (const Hidden* hidden = findHidden(name)) {
      recorder.warn("the program enables " + name + ", which cannot be captured: " + hidden->reason);
    }
  }
}

void addExtensionHooks(Hooks& hooks) {
  hooks.on<hideExtensions>();
  hooks.on<hideFeatures>();
}

}  // namespace vkreel::layer
