// A thread that works for the window, where a new request drops the one that it replaces.
#pragma once

#include <QObject>
#include <condition_variable>
#include <functional>
#include <map>
#include <mutex>
#include <thread>

namespace vkreel::inspector {

// Requests have channels. The lowest channel goes first, and each holds only its latest request.
class Worker : QObject {
 public:
  using Reply = std::function<void()>;  // runs on the window's thread, unless the request was replaced by then
  using IsWanted = std::function<bool()>;
  using Job = std::function<Reply(const IsWanted&)>;

  // `onFailure` is the reply to a job that throws.
  explicit Worker(std::function<void(const QString&)> onFailure = {}) : onFailure_(std::move(onFailure)) {}
  // Waits for the job that is running.
  ~Worker() override;

  void post(int channel, Job job);
  // Those of this channel and of all above it.
  void drop(int firstChannel);
  // Whether a channel below this one has a request whose reply is yet to come.
  bool isBusyBelow(int channel) const;

  std::function<void()> onProgress;  // on the window's thread, whenever that may have changed

 private:
  struct Request {
    uint64_t serial = 0;
    Job job;  // empty once it has begun
  };

  void run();
  bool isLatest(int channel, uint64_t serial) const;
  void deliver(int channel, uint64_t serial, const Reply& reply);

  std::function<void(const QString&)> onFailure_;
  mutable std::mutex mutex_;
  std::condition_variable wake_;
  std::map<int, Request> requests_;
  uint64_t serial_ = 0;
  bool stops_ = false;
  std::thread thread_{[this] { run(); }};
};

}  // namespace vkreel::inspector
