#include "format/container/buffer_pool.h"

#include <list>
#include <mutex>

namespace vkreel {

// Lists, because giving a buffer back must not fail for want of memory.
struct BufferPool::Spares {
  std::mutex mutex;
  std::list<ByteBuffer> idle;  // the last one is the likeliest to be in the CPU's caches
  std::list<ByteBuffer> taken;
};

BufferPool::BufferPool() : spares_(std::make_shared<Spares>()) {}

std::shared_ptr<ByteBuffer> BufferPool::take() {
  std::unique_lock lock(spares_->mutex);
  if (spares_->idle.empty()) spares_->idle.emplace_back();
  const auto buffer = std::prev(spares_->idle.end());
  spares_->taken.splice(spares_->taken.end(), spares_->idle, buffer);
  lock.unlock();
  buffer->clear();
  return {&*buffer, [spares = spares_, buffer](ByteBuffer*) {
            const std::scoped_lock again(spares->mutex);
            spares->idle.splice(spares->idle.end(), spares->taken, buffer);
          }};
}

}  // namespace vkreel
