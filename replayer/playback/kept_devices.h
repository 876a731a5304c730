// What lasts from one round of a loop to the next: the driver's devices, their windows, and the objects that cannot
// change and may be costly to make. All else is made anew, so a round has nothing to inherit from the one before.
//
// Each round makes the same calls, so its nth device or object is the first round's nth.
#pragma once

#include <list>

#include "format/codec/decoder.h"
#include "replayer/playback/handle_table.h"
#include "replayer/playback/present/window_view.h"

namespace vkreel::playback {

class KeptDevice {
 public:
  KeptDevice(const Instance& instance, const VkDeviceCreateInfo& info);
  KeptDevice(const KeptDevice&) = delete;
  KeptDevice& operator=(const KeptDevice&) = delete;
  ~KeptDevice();

  static bool keeps(VkObjectType type);
  // In place of the driver's function. An object that is kept is made only once, and is not destroyed.
  void invoke(const Command& command, void* arguments, std::span<const Site> sites);
  void rewind() { next_ = 0; }

  DispatchTable vk;
  DeviceAccess access{};
  std::unique_ptr<WindowView> window;  // between rounds

 private:
  struct Creation {
    VkObjectType type;
    VkResult result;
    std::vector<uint64_t> handles;
  };

  std::vector<Creation> creations_;
  size_t next_ = 0;
};

// Those of one instance.
class KeptDevices {
 public:
  KeptDevice& next(const Instance& instance, const VkDeviceCreateInfo& info);
  void rewind();

 private:
  std::list<KeptDevice> devices_;
  size_t next_ = 0;
};

}  // namespace vkreel::playback
