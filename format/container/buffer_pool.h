#pragma once

#include <memory>

#include "format/wire/byte_buffer.h"

namespace vkreel {

// Buffers that come back for another use once their last holder lets go, on whatever thread. That saves faulting in
// their pages again. They may outlive the pool.
class BufferPool {
 public:
  BufferPool();

  // An empty one, which may have room already.
  std::shared_ptr<ByteBuffer> take();

 private:
  struct Spares;

  std::shared_ptr<Spares> spares_;
};

}  // namespace vkreel
