#pragma once

#include <atomic>
#include <functional>

#include "replayer/suite/plan.h"

namespace vkreel::suite {

// Runs one shard of a suite. It owns the pictures that its results refer to.
class Run {
 public:
  // Setting `stop`, as a signal handler may, ends the replays and makes execute() throw.
  Run(const Options& options, std::atomic<bool>& stop);
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run();

  // `progress` gets a line for each trace, one call at a time. Throws if the run as a whole cannot go on.
  Results execute(const std::function<void(std::string_view line)>& progress);

 private:
  void inParallel(size_t count, const std::function<void(size_t)>& work);

  const Options& options_;
  std::atomic<bool>& stop_;
  Plan plan_;
  std::filesystem::path scratch_;
};

}  // namespace vkreel::suite
