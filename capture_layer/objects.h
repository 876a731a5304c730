// What the layer keeps about the program's objects.
#pragma once

#include <map>
#include <unordered_set>

#include "capture_layer/handle_map.h"
#include "capture_layer/memory/memory_tracker.h"
#include "capture_layer/recorder.h"
#include "format/codec/encoder.h"
#include "format/registry/chain.h"
#include "format/screenshot/screenshots.h"

namespace vkreel::layer {

struct Instance {
  VkInstance handle;
  Recorder& recorder;
  uint32_t apiVersion;
  PFN_vkVoidFunction (*nextPhysicalDeviceProcAddr)(VkInstance, const char*);
  DispatchTable next;    // exactly what lies below, for the program's calls
  DispatchTable driver;  // with aliases filled in, for the layer's own
};

struct RenderPassFacts {
  bool clears = false;
  std::vector<EncodeContext::SubpassUse> subpasses;
};

struct BufferFacts {
  VkDeviceSize size;
  Access access;
};

struct ImageFacts {
  VkFormat format;
  uint32_t layers;
  Access access;
  VkDeviceSize sizes[3];  // of each separately bound plane
};

struct TimelineFacts {
  std::atomic<uint64_t> fetchedValue;
};

struct QueryPoolFacts {
  uint32_t valuesPerQuery;
  std::atomic<uint64_t> fetchedState;  // a hash of the last partial result
};

struct Device {
  Device(Instance& owner, VkPhysicalDevice physicalDevice, VkDevice device, PFN_vkGetDeviceProcAddr nextProcAddr);

  VkDevice handle;
  VkPhysicalDevice physical;
  Instance& instance;
  Recorder& recorder;
  DispatchTable next;
  DispatchTable driver;
  DeviceAccess access;
  MemoryTracker memory;
  bool hasReplayableAddresses = false;

  HandleMap<RenderPassFacts> renderPasses;
  HandleMap<std::vector<VkDescriptorUpdateTemplateEntry>> templates;
  HandleMap<BufferFacts> buffers;
  HandleMap<ImageFacts> images;
  HandleMap<bool> unreadableImages;  // by a snapshot
  std::atomic<bool> hasUnreadableSwapchain = false;
  HandleMap<TimelineFacts> timelines;
  HandleMap<QueryPoolFacts> queryPools;

  std::mutex poolMutex;
  std::map<VkCommandPool, std::unordered_set<VkCommandBuffer>> commandPools;

  std::mutex screenshotMutex;
  std::map<VkQueue, uint32_t> queueFamilies;
  std::map<VkSwapchainKHR, PresentedImage> swapchains;  // those that can be read, without `image`
  std::unique_ptr<Screenshots> screenshots;
};

// Answers the encoder's questions from a device's objects.
class ObjectContext final : public EncodeContext {
 public:
  ObjectContext(Recorder& recorder, Device* device) : recorder_(recorder), device_(device) {}

  bool isSecondary(VkCommandBuffer commandBuffer) override;
  bool clearsAttachments(VkRenderPass renderPass) override;
  SubpassUse subpassUse(VkRenderPass renderPass, uint32_t subpass) override;
  std::span<const VkDescriptorUpdateTemplateEntry> templateEntries(VkDescriptorUpdateTemplate handle) override;
  size_t hostCopySize(const VkCopyMemoryToImageInfo& copy, const VkMemoryToImageCopy& region) override;
  uint64_t storeBlob(Bytes payload) override { return recorder_.storeBlob(payload); }
  void unknownStructure(VkStructureType sType) override;

 private:
  Recorder& recorder_;
  Device* device_;
};

// A command buffer's calls collect in its own block, which Vulkan's rules already keep to one thread at a time.
// On its own cache lines, so that threads that record side by side share none.
struct alignas(64) CommandBuffer {
  // A long recording goes into the trace in pieces of this size, so its block stays in the cache and stops growing.
  static constexpr size_t kBlockSize = 128 << 10;

  CommandBuffer(Device& owner, VkCommandBuffer commandBuffer, bool secondary)
      : device(owner), handle(commandBuffer), isSecondary(secondary), context(owner.recorder, &owner) {}

  void record(const Command& command, const void* arguments) {
    if (calls++ == 0) wire::writeFixed64(block, CommandsView::kCommandBufferNumber, handleValue(handle));
    encodeRecordedCall(block, command, arguments, context);
    if (block.size() >= kBlockSize) [[unlikely]] {
      flush();
    }
  }
  // Drops calls that were never ended. They had no effect, and may name objects that are gone.
  void restart();
  // Moves the block into the trace.
  void flush();

  Device& device;
  VkCommandBuffer handle;
  bool isSecondary;
  bool marksFrameEnd = false;
  uint32_t calls = 0;
  ByteBuffer block;
  ObjectContext context;
};

// All of a process's dispatchable objects. Instances and devices are found by their dispatchKey().
struct Objects {
  HandleMap<Instance> instances;
  HandleMap<Device> devices;
  HandleMap<CommandBuffer> commandBuffers;
};

// Never destroyed: calls still arrive while the process exits.
union ImmortalObjects {
  constexpr ImmortalObjects() : objects{} {}
  ~ImmortalObjects() {}
  Objects objects;
};
[[gnu::visibility("hidden")]] extern constinit ImmortalObjects immortalObjects;

inline Objects& objects() { return immortalObjects.objects; }

// The loader starts each dispatchable object with a pointer that it shares with its instance or device.
inline uint64_t dispatchKey(const void* dispatchable) { return load<uintptr_t>(dispatchable); }

}  // namespace vkreel::layer
