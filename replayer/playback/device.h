#pragma once

#include "replayer/playback/handle_table.h"
#include "replayer/playback/held_submits.h"
#include "replayer/playback/memory/preprocess_buffers.h"
#include "replayer/playback/memory/virtual_memory.h"
#include "replayer/playback/present/side_signals.h"
#include "replayer/playback/present/virtual_swapchain.h"
#include "replayer/playback/present/window_view.h"
#include "replayer/playback/queue_map.h"
#include "replayer/playback/spare_pools.h"
#include "replayer/requirements/offer.h"
#include "replayer/requirements/pruner.h"

namespace vkreel::playback {

class DeviceRequest;
struct Session;

// How buffers get their device addresses.
enum class AddressMode : uint8_t {
  Any,       // whichever the driver gives
  Recorded,  // the capturing driver gives the same again, for the opaque addresses in the trace
  Kept,      // the software device gives those of the capture
};

[[noreturn]] void throwMissing(HandleTable::Key key);
void destroyObject(const DeviceAccess& device, HandleTable::Object object);

class KeptDevice;

// Stands for one of the program's devices, and owns all that the replay made on it. The hooks keep their state here.
// Maps with plain numbers as keys go by the trace's handles, the others by the driver's.
class Device {
 public:
  // Changes the decoded structures in place. Throws SetupError if the trace uses what the device lacks.
  Device(std::shared_ptr<const Instance> owner, const DeviceTraits& capturingDevice, VkDeviceCreateInfo& info,
         const Session& session);
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  ~Device();

  // Lets submitted work run to its end, and saves the screenshots. Throws Error.
  void finish();
  // Whether all that was submitted is done within the time.
  bool waitForQueues(uint64_t nanoseconds);
  // The same, but while some work waits for the host, only for what was submitted before that.
  bool catchUp(uint64_t nanoseconds);
  // What was submitted until now is done when `signals` are, up to this ticket.
  SideSignals::Ticket markQueues();
  // Until the replay's own copies from swapchain images are done.
  void finishPresents();
  void destroy(HandleTable::Object object);

  VkImageLayout layoutFor(VkImageLayout captured) const {
    return captured == VK_IMAGE_LAYOUT_PRESENT_SRC_KHR ? presentLayout : captured;
  }
  bool isCapturingDevice() const;
  // Throws Error, naming the format, if the device cannot make this image.
  void checkSupport(const VkImageCreateInfo& info) const;

  template <class Handle>
  Handle find(VkObjectType type, Handle captured) const {
    return toHandle<Handle>(resolve({type, handleValue(captured)}));
  }
  // Null stays null. Throws Error for a handle that was never made, or is gone.
  uint64_t resolve(HandleTable::Key key) const;
  const std::shared_ptr<VirtualMemory>& findMemory(uint64_t captured) const;

  const std::shared_ptr<const Instance> instance;
  const DeviceTraits capturing;
  const QueueMap queueMap;
  const requirements::Offer offer;
  requirements::Names enabled;
  requirements::Pruner pruner;
  VkDevice handle = VK_NULL_HANDLE;
  DispatchTable vk;
  DeviceAccess access{};
  VkImageLayout presentLayout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR;
  HandleTable handles;
  std::map<VkQueue, uint32_t> queueFamilies;
  // The captured families of command pools and command buffers, if some have become one.
  std::unordered_map<uint64_t, uint32_t> poolFamilies;
  std::unordered_map<uint64_t, uint32_t> recordingFamilies;

  struct BoundBuffer : BufferFacts {
    std::weak_ptr<VirtualMemory> memory;
    Place place{};
    VkBufferUsageFlags usage = 0;
    bool isSparse = false;
  };
  struct BoundImage : ImageFacts {
    std::vector<std::weak_ptr<VirtualMemory>> memory;
  };
  std::unordered_map<uint64_t, std::shared_ptr<VirtualMemory>> memory;
  std::unordered_map<VkBuffer, BoundBuffer> buffers;
  std::unordered_map<VkImage, BoundImage> images;
  bool hasSplitMemory = false;
  AddressMap addresses;
  AddressMode addressMode = AddressMode::Any;
  bool followsPointers = false;  // some shader does
  bool castsRays = false;        // likewise
  bool hasAccelerationStructures = false;
  VkDeviceAddress nextParking = AddressHolder::kParking;

  std::unordered_map<VkDescriptorUpdateTemplate, std::vector<VkDescriptorUpdateTemplateEntry>> templates;
  std::vector<uint8_t> templateData;
  SparePools sparePools{access};
  PreprocessBuffers preprocessBuffers{access};

  HostSignals hostSignals{access};
  HeldSubmits heldSubmits{hostSignals};
  SideSignals::Ticket beforeBlockedWork = 0;
  std::unordered_set<VkFence> idleFences;  // unsignalled, and nothing is going to signal them
  // The fences of acquires are never submitted. Each stands for the last present of its image.
  std::unordered_map<VkFence, SideSignals::Ticket> acquireFences;
  std::unordered_map<VkQueryPool, VkQueryPoolCreateInfo> queryPools;

  std::unordered_map<uint64_t, std::unique_ptr<VirtualSwapchain>> swapchains;
  VkQueue presentQueue = VK_NULL_HANDLE;
  std::unique_ptr<SideSignals> signals;
  std::unique_ptr<Screenshots> screenshots;
  std::unique_ptr<WindowView> window;
  KeptDevice* kept = nullptr;  // in a loop; it then owns the driver's device

 private:
  void checkUses(DeviceRequest& request, const requirements::Names& atCapture, const Session& session) const;
  bool isLost() const;
  void drainQueues();

  bool isIdle_ = false;
};

}  // namespace vkreel::playback
