#pragma once

#include <set>

#include "format/container/restore.h"
#include "replayer/playback/session.h"

namespace vkreel::snapshot {
class Transfer;
struct TransferImage;
}  // namespace vkreel::snapshot

namespace vkreel::playback {

// Throws Error for an image that has no memory.
snapshot::TransferImage transferImage(const Device& device, VkImage image);

// Puts consecutive pieces of a snapshot on their devices. It must be finished before the trace's next call.
class Restorer {
 public:
  explicit Restorer(Session& session);
  ~Restorer();

  // `data` is the piece's, and may be changed. Throws Error.
  void restore(Restore piece, std::span<uint8_t> data);
  void finish();

 private:
  void restoreBuffer(Device& device, const Restore& piece, std::span<uint8_t> data);
  void restoreImage(Device& device, const Restore& piece);

  Session& session_;
  VkQueue queue_ = VK_NULL_HANDLE;
  std::unique_ptr<snapshot::Transfer> transfer_;
  std::set<VkImage> filledImages_;
};

}  // namespace vkreel::playback
