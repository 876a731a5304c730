// A probed replay in a process of its own, since two drivers, or two versions of one, may not get on in a single
// process.
#pragma once

#include <cstdio>
#include <memory>

#include "replayer/diff/probe/request.h"
#include "replayer/diff/shot.h"
#include "replayer/system/child_process.h"

namespace vkreel::diff::probe {

// The child runs ahead until the pipe is full. All throws Error.
class ChildReplay {
 public:
  ChildReplay(const Options& options, size_t side, const Request& request);

  // The next frame of the options' range, which must have one.
  Shot next();
  // With its driver, once it has given a frame.
  const std::string& device() const { return device_; }

 private:
  [[noreturn]] void fail(const std::string& reason) const;

  std::string trace_;
  std::string device_;
  std::function<void(const std::string&)> warn_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> pipe_{nullptr, std::fclose};
  std::optional<ChildProcess> process_;
};

}  // namespace vkreel::diff::probe
