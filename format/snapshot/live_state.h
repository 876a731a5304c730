// The state of a running program, kept from its records, and the snapshot that rebuilds it.
#pragma once

#include <functional>
#include <memory>

#include "format/container/record.h"
#include "format/device/device_calls.h"

namespace vkreel::snapshot {

class DescriptorLog;
struct State;

using Sink = std::function<void(const Record&)>;

// The driver that has run the calls: the program's own in the layer, or a replay's. All handles that it is given are
// those of the records.
class Source {
 public:
  struct Queue {
    VkQueue handle;
    uint32_t family;
  };

  virtual DeviceAccess access(uint64_t device) = 0;
  virtual uint64_t driverHandle(uint64_t device, VkObjectType type, uint64_t handle) = 0;
  virtual Queue queue(uint64_t device, uint64_t handle) = 0;
  virtual VkImageLayout driverLayout(uint64_t device, VkImageLayout layout) = 0;
  // Whether the image was made with the usage that reading it needs.
  virtual bool canRead(uint64_t device, uint64_t image) = 0;
  // Whether images may be read while the window system, or the transfer to another queue family, has them.
  virtual bool ownsAllImages() = 0;
  virtual void readMemory(uint64_t device, uint64_t memory, ByteRange range, uint8_t* into) = 0;
  // Gives the device addresses in a buffer's contents the values that they have in the records.
  virtual void restoreAddresses(uint64_t device, std::span<uint8_t> contents) = 0;

 protected:
  ~Source() = default;
};

// Its memory follows the number of living objects, not the length of the run. Not thread-safe. All throw Error.
class LiveState {
 public:
  LiveState();
  ~LiveState();

  // Takes every record in order. They must name no blobs, and memory writes need no data.
  void apply(const Record& record);
  // What the records since the last call did that the last snapshot cannot serve.
  std::vector<std::string> takeWarnings();

  // Whether submitted work waits for a call that is yet to come. The devices cannot become idle then.
  bool isWorkHeldBack() const;

  // Writes the records that rebuild the state, without the SnapshotEnd. The devices must be idle.
  void writeSnapshot(Source& source, const Sink& sink);

 private:
  void takeCall(const Record& record);
  void applyCall(const Record& record);
  void drainDescriptorLog(bool keepsNewerHalf = false);
  void collectGarbage();

  std::unique_ptr<State> state_;
  std::unique_ptr<DescriptorLog> descriptorLog_;
  std::vector<std::string> lacks_;  // the warnings among the records
};

}  // namespace vkreel::snapshot
