#include "inspector_gui/document/worker.h"

#include <algorithm>
#include <utility>

namespace vkreel::inspector {

Worker::~Worker() {
  {
    const std::scoped_lock lock(mutex_);
    stops_ = true;
    requests_.clear();
  }
  wake_.notify_one();
  thread_.join();
}

void Worker::post(int channel, Job job) {
  {
    const std::scoped_lock lock(mutex_);
    requests_[channel] = {++serial_, std::move(job)};
  }
  wake_.notify_one();
  if (onProgress) onProgress();
}

void Worker::drop(int firstChannel) {
  {
    const std::scoped_lock lock(mutex_);
    requests_.erase(requests_.lower_bound(firstChannel), requests_.end());
  }
  if (onProgress) onProgress();
}

bool Worker::isBusyBelow(int channel) const {
  const std::scoped_lock lock(mutex_);
  return !requests_.empty() && requests_.begin()->first < channel;
}

bool Worker::isLatest(int channel, uint64_t serial) const {
  const std::scoped_lock lock(mutex_);
  const auto request = requests_.find(channel);
  return request != requests_.end() && request->second.serial == serial;
}

void Worker::deliver(int channel, uint64_t serial, const Reply& reply) {
  if (!isLatest(channel, serial)) return;
  {
    const std::scoped_lock lock(mutex_);
    requests_.erase(channel);
  }
  if (reply) reply();
  if (onProgress) onProgress();
}

void Worker::run() {
  std::unique_lock lock(mutex_);
  while (!stops_) {
    const auto next =
        std::ranges::find_if(requests_, [](const auto& request) { return request.second.job != nullptr; });
    if (next == requests_.end()) {
      wake_.wait(lock);
      continue;
    }
    const int channel = next->first;
    const uint64_t serial = next->second.serial;
    Job job = std::exchange(next->second.job, nullptr);
    lock.unlock();
    Reply reply;
    try {
      reply = job([&] { return isLatest(channel, serial); });
    } catch (const std::exception& failure) {
      if (onFailure_) reply = [this, text = QString::fromUtf8(failure.what())] { onFailure_(text); };
    }
    job = nullptr;
    lock.lock();
    QMetaObject::invokeMethod(
        this, [this, channel, serial, reply = std::exchange(reply, nullptr)] { deliver(channel, serial, reply); },
        Qt::QueuedConnection);
  }
}

}  // namespace vkreel::inspector
