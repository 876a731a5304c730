// Results on disk, where the shards of a run meet. A shard's are FOLDER/shard-I-of-N.json, with its pictures in
// FOLDER/shard-I-of-N.pictures, so that all shards can share one folder. All throw Error.
#pragma once

#include "replayer/suite/results.h"

namespace vkreel::suite {

// To be called before the shard runs. If it then fails to finish, no merge can take its last results for new ones.
void removeResults(const std::filesystem::path& folder, const Shard& shard);
void saveResults(const std::filesystem::path& folder, const Results& results);

// Each path is a file of results, or a folder that has them at any depth. They must be every shard of one run, once.
Results mergeResults(std::span<const std::string> paths);

}  // namespace vkreel::suite
