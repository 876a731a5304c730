// Which traces a run of a suite covers, and with what settings.
#pragma once

#include "replayer/suite/config.h"
#include "replayer/suite/results.h"

namespace vkreel::suite {

// What is empty was not given.
struct Options {
  std::string folder;
  std::string baselineFolder;
  std::string configPath;
  std::string device = "soft";
  std::vector<std::string> only;  // patterns, as for matches()
  Settings overrides;
  Shard shard;
  uint32_t jobs = 1;  // 0 is one for each core
  bool updates = false;
};

struct Case {
  std::string name;  // the trace's path in the suite
  std::filesystem::path trace;
  std::filesystem::path baseline;
  Settings settings;
};

struct Plan {
  std::vector<Case> cases;  // of this shard, by name; a baseline that has lost its trace is one too
  uint64_t total = 0;       // in all shards
  std::string fingerprint;  // equal for the shards of one run
};

// Throws Error.
Plan makePlan(const Options& options);

}  // namespace vkreel::suite
