#pragma once

#include <array>
#include <future>
#include <memory>

#include "format/container/index.h"

struct ZSTD_DCtx_s;

namespace vkreel {

inline constexpr size_t kUsualRoom = 5 << 20;  // for a full chunk, compressed or not

// Decompresses the next chunks of a file on other threads. The index is only a hint: what does not turn out to be one
// intact frame of a usual size is left to the caller, who can also name the damage.
class FramesAhead {
 public:
  FramesAhead(const File& file, const Index& index) : file_(file), index_(index) {}

  // Swaps in the content of the frame at that offset, and gives the frame's size; or gives 0. Starts on those after it.
  uint64_t take(uint64_t fileOffset, ByteBuffer& content);

 private:
  struct Slot {
    uint64_t fileOffset = 0;
    ByteBuffer input;
    ByteBuffer content;
    std::shared_ptr<ZSTD_DCtx_s> context;
    std::future<uint64_t> frameSize;  // last, so that its thread ends before the rest goes
  };

  void start(size_t chunk);
  // Gives the size of the frame, or 0.
  static uint64_t unpack(const File& file, Slot& slot);

  const File& file_;
  const Index& index_;
  std::array<Slot, 2> slots_;
};

}  // namespace vkreel
