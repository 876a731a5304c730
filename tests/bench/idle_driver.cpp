// A driver for timing replayers. It is the software device, with all that does real work in a driver made to do
// nothing.
#include <dlfcn.h>
#include <vulkan/vk_icd.h>

#include <atomic>
#include <span>
#include <string_view>

namespace {

PFN_vkVoidFunction fromSoftDevice(const char* name) {
  static void* const library = dlopen(VKREEL_SOFT_DEVICE, RTLD_NOW | RTLD_LOCAL);
  static const auto find =
      reinterpret_cast<PFN_vkGetInstanceProcAddr>(library ? dlsym(library, "vk_icdGetInstanceProcAddr") : nullptr);
  return find ? find(VK_NULL_HANDLE, name) : nullptr;
}

// On x86-64 the caller removes the arguments, so this can stand for any command.
VkResult doNothing() { return VK_SUCCESS; }

template <class Handle>
VkResult invent(std::span<Handle> handles) {
  static std::atomic<uintptr_t> last = 0;
  for (Handle& handle : handles) handle = reinterpret_cast<Handle>(last += 16);
  return VK_SUCCESS;
}

VkResult createModule(VkDevice, const void*, const void*, VkShaderModule* module) {
  return invent(std::span(module, 1));
}

VkResult createPipelines(VkDevice, VkPipelineCache, uint32_t count, const void*, const void*, VkPipeline* pipelines) {
  return invent(std::span(pipelines, count));
}

VkResult allocateSets(VkDevice, const VkDescriptorSetAllocateInfo* info, VkDescriptorSet* sets) {
  return invent(std::span(sets, info->descriptorSetCount));
}

PFN_vkVoidFunction findCommand(void* /*owner*/, const char* text) {
  const PFN_vkVoidFunction real = fromSoftDevice(text);
  if (!real) return nullptr;
  const auto as = [](auto* function) { return reinterpret_cast<PFN_vkVoidFunction>(function); };
  const std::string_view name = text;
  if (name == "vkGetDeviceProcAddr" || name == "vkGetInstanceProcAddr") return as(findCommand);
  if (name == "vkCreateShaderModule") return as(createModule);
  if (name == "vkCreateGraphicsPipelines" || name == "vkCreateComputePipelines") return as(createPipelines);
  if (name == "vkAllocateDescriptorSets") return as(allocateSets);
  const bool isIdle = name.starts_with("vkCmd") || name.starts_with("vkUpdateDescriptorSet") ||
                      name == "vkFreeDescriptorSets" || name == "vkDestroyShaderModule" || name == "vkDestroyPipeline";
  return isIdle ? as(doNothing) : real;
}

}  // namespace

extern "C" {

[[gnu::visibility("default")]] VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t* version) {
  if (*version > 5) *version = 5;
  return VK_SUCCESS;
}

[[gnu::visibility("default")]] PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char* name) {
  return findCommand(instance, name);
}
}
