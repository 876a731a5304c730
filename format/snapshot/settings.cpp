// What is set on an object after it is made.

#include "format/snapshot/facts.h"
#include "format/snapshot/parts.h"

namespace vkreel::snapshot {
namespace {

void keepLatest(const Seen& call, Object* object) {
  if (object) object->settings[{call.command.parameters, 0}] = call.kept();
}

// Later calls depend on the answer, which does not change.
void keepFirst(const Seen& call, Object* object, uint64_t slot = 0) {
  if (object && !object->settings.contains({call.command.parameters, slot})) {
    object->settings[{call.command.parameters, slot}] = call.kept();
  }
}

PhysicalDeviceFacts* keepDescription(const Seen& call, VkPhysicalDevice handle) {
  Object* device = call.record.byLayer ? call.find(PhysicalDeviceFacts::kType, handle) : nullptr;
  keepFirst(call, device);
  return device ? &device->facts<PhysicalDeviceFacts>() : nullptr;
}

void describeQueues(Seen& call, args::vkGetPhysicalDeviceQueueFamilyProperties& a) {
  PhysicalDeviceFacts* device = keepDescription(call, a.physicalDevice);
  if (!device) return;
  device->families.clear();
  for (const auto& family : std::span(a.pQueueFamilyProperties, Arena::countOf(a.pQueueFamilyProperties))) {
    device->families.push_back(family.queueFlags);
  }
}

void noteQueue(Seen& call, uint32_t family) {
  Object* queue = create(call);
  Object* physical = queue && queue->owner ? queue->owner->owner : nullptr;
  if (!physical) return;
  const std::vector<VkQueueFlags>& families = physical->facts<PhysicalDeviceFacts>().families;
  queue->facts<QueueFacts>().family = family;
  queue->facts<QueueFacts>().flags = family < families.size() ? families[family] : 0;
}

void keepImageSize(const Seen& call, VkImage handle, VkImageAspectFlags plane, VkDeviceSize size) {
  Object* image = call.record.byLayer ? call.find(ImageFacts::kType, handle) : nullptr;
  keepFirst(call, image, plane);
  if (image) image->facts<ImageFacts>().range.size = size;
}

void keepLinearLayout(Seen& call, args::vkGetImageSubresourceLayout& a) {
  const VkImageSubresource& part = *a.pSubresource;
  if (!call.record.byLayer) return;
  keepFirst(call, call.find(ImageFacts::kType, a.image),
            uint64_t{part.arrayLayer} << 32 | part.mipLevel << 16 | part.aspectMask);
}

// Each entry of the set is a setting of its own, so that the pipelines of overwritten ones can go.
template <class Arguments, class Member>
void updateExecutionSet(Seen& call, Arguments& a, VkObjectType type, Member member) {
  Object* set = call.find(VK_OBJECT_TYPE_INDIRECT_EXECUTION_SET_EXT, a.indirectExecutionSet);
  for (const auto& write : std::span(a.pExecutionSetWrites, set ? a.executionSetWriteCount : 0)) {
    Arguments one = a;
    one.executionSetWriteCount = 1;
    one.pExecutionSetWrites = &write;
    set->settings[{call.command.parameters, write.index}] = call.keptAs(&one, {call.find(type, write.*member)});
  }
}

}  // namespace

void addSettingHooks(HookTables& hooks) {
  Hooks& calls = hooks.calls;
  calls.on<args::vkGetPhysicalDeviceProperties>([](Seen& call, auto& a) { keepDescription(call, a.physicalDevice); });
  calls.on<args::vkGetPhysicalDeviceMemoryProperties>([](Seen& call, auto& a) {
    if (PhysicalDeviceFacts* device = keepDescription(call, a.physicalDevice)) device->memory = *a.pMemoryProperties;
  });
  calls.on<describeQueues>();
  calls.on<args::vkGetDeviceQueue>([](Seen& call, auto& a) { noteQueue(call, a.queueFamilyIndex); });
  calls.on<args::vkGetDeviceQueue2>([](Seen& call, auto& a) { noteQueue(call, a.pQueueInfo->queueFamilyIndex); });

  calls.on<args::vkGetImageMemoryRequirements>(
      [](Seen& call, auto& a) { keepImageSize(call, a.image, 0, a.pMemoryRequirements->size); });
  calls.on<args::vkGetImageMemoryRequirements2>([](Seen& call, auto& a) {
    const auto* plane = findInChain<VkImagePlaneMemoryRequirementsInfo>(a.pInfo->pNext);
    if (plane) keepImageSize(call, a.pInfo->image, plane->planeAspect, 0);
  });
  calls.on<keepLinearLayout>();
  calls.on<args::vkGetBufferDeviceAddress, args::vkGetBufferOpaqueCaptureAddress>(
      [](Seen& call, auto& a) { keepFirst(call, call.find(BufferFacts::kType, a.pInfo->buffer)); });
  calls.on<args::vkGetDeviceMemoryOpaqueCaptureAddress>(
      [](Seen& call, auto& a) { keepFirst(call, call.find(MemoryFacts::kType, a.pInfo->memory)); });
  calls.on<args::vkGetAccelerationStructureDeviceAddressKHR>([](Seen& call, auto& a) {
    keepFirst(call, call.find(VK_OBJECT_TYPE_ACCELERATION_STRUCTURE_KHR, a.pInfo->accelerationStructure));
  });

  calls.on<args::vkSetDebugUtilsObjectNameEXT>(
      [](Seen& call, auto& a) { keepLatest(call, call.find(a.pNameInfo->objectType, a.pNameInfo->objectHandle)); });
  // The two enumerations agree on the types of Vulkan 1.0.
  calls.on<args::vkDebugMarkerSetObjectNameEXT>([](Seen& call, auto& a) {
    const VkDebugReportObjectTypeEXT type = a.pNameInfo->objectType;
    if (type > VK_DEBUG_REPORT_OBJECT_TYPE_COMMAND_POOL_EXT) return;
    keepLatest(call, call.find(static_cast<VkObjectType>(type), a.pNameInfo->object));
  });
  calls.on<args::vkUpdateIndirectExecutionSetPipelineEXT>([](Seen& call, auto& a) {
    updateExecutionSet(call, a, VK_OBJECT_TYPE_PIPELINE, &VkWriteIndirectExecutionSetPipelineEXT::pipeline);
  });
  calls.on<args::vkUpdateIndirectExecutionSetShaderEXT>([](Seen& call, auto& a) {
    updateExecutionSet(call, a, VK_OBJECT_TYPE_SHADER_EXT, &VkWriteIndirectExecutionSetShaderEXT::shader);
  });
  // A replay refuses these, and has to do so in a cut trace too.
  calls.on<args::vkImportSemaphoreFdKHR>([](Seen& call, auto& a) {
    keepLatest(call, call.find(VK_OBJECT_TYPE_SEMAPHORE, a.pImportSemaphoreFdInfo->semaphore));
  });
  calls.on<args::vkImportFenceFdKHR>(
      [](Seen& call, auto& a) { keepLatest(call, call.find(VK_OBJECT_TYPE_FENCE, a.pImportFenceFdInfo->fence)); });
}

}  // namespace vkreel::snapshot
