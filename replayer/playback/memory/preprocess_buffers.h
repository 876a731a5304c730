#pragma once

#include <map>
#include <unordered_map>

#include "format/device/device_calls.h"

namespace vkreel::playback {

// Each driver has its own idea of how much memory it takes to preprocess generated commands. Where the program's is not
// enough for this one, the replay supplies some, which lasts as long as the commands' layout. All handles are the
// driver's.
class PreprocessBuffers {
 public:
  explicit PreprocessBuffers(const DeviceAccess& device) : device_(device) {}

  // Points `info` at memory that will do, for an execution that is being recorded in `commands`. Throws Error.
  void supply(VkGeneratedCommandsInfoEXT& info, VkCommandBuffer commands);
  // The next recording may have the same memory again.
  void endRecording(VkCommandBuffer commands) { supplied_.erase(commands); }
  void removeLayout(VkIndirectCommandsLayoutEXT layout);

 private:
  // The program has no barriers for this memory, so no two executions share any.
  struct Use {
    VkCommandBuffer commands;
    uint64_t number;
    VkDeviceSize size;
    auto operator<=>(const Use&) const = default;
  };
  struct Buffer {
    VkBuffer handle = VK_NULL_HANDLE;
    VkDeviceMemory memory = VK_NULL_HANDLE;
    VkDeviceAddress address = 0;
  };

  void create(Buffer& buffer, const VkMemoryRequirements& needs) const;

  const DeviceAccess& device_;
  std::unordered_map<VkIndirectCommandsLayoutEXT, std::map<Use, Buffer>> buffers_;
  std::unordered_map<VkCommandBuffer, uint64_t> supplied_;
};

}  // namespace vkreel::playback
