#include "replayer/suite/shards.h"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>

#include "format/error.h"
#include "replayer/system/files.h"

namespace vkreel::suite {
namespace {

namespace fs = std::filesystem;

constexpr size_t kMaxNamedShards = 10;

struct SavedShard {
  std::string path;
  Results results;
};

fs::path fileOf(const fs::path& folder, const Shard& shard) {
  return folder / fmt::format("shard-{}-of-{}.json", shard.index, shard.count);
}

fs::path picturesOf(fs::path file) { return file.replace_extension(".pictures"); }

std::vector<std::string> findFiles(const std::string& path) {
  if (!fs::is_directory(path)) return {path};
  std::vector<std::string> files;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(path)) {
    if (::fnmatch("shard-*-of-*.json", entry.path().filename().c_str(), 0) == 0) files.push_back(entry.path());
  }
  if (files.empty()) throw Error(path + " holds no results; a shard saves them there if it is given --results");
  std::ranges::sort(files);
  return files;
}

Results load(const std::string& path) {
  Results results = fromJson(readFile(path), path);
  const auto [index, count] = results.shard;
  // Each shard of an empty suite has the one failure that says so.
  const uint64_t expected = results.total == 0 ? 1 : results.total / count + (index <= results.total % count);
  if (results.traces.size() != expected)
    throw Error(fmt::format("{} has results for {} of the shard's {} traces", path, results.traces.size(), expected));
  for (size_t i = 0; i < results.traces.size(); ++i) results.traces[i].evidence = picturesOf(path) / std::to_string(i);
  return results;
}

void checkBelongs(const SavedShard& shard, const SavedShard& other) {
  const Results& a = other.results;
  const Results& b = shard.results;
  const std::string both = other.path + " and " + shard.path;
  if (a.shard.count != b.shard.count)
    throw Error(fmt::format("{} are from runs of {} and of {} shards", both, a.shard.count, b.shard.count));
  if (a.fingerprint != b.fingerprint || a.total != b.total)
    throw Error(both + " are from different runs: their traces, their settings, --device or --update differ");
}

void checkComplete(const std::map<uint32_t, SavedShard>& shards, uint32_t count) {
  const size_t missing = count - shards.size();
  if (missing == 0) return;
  std::vector<uint32_t> named;
  for (uint32_t index = 1; named.size() < std::min(missing, kMaxNamedShards); ++index) {
    if (!shards.contains(index)) named.push_back(index);
  }
  throw Error(fmt::format("the results of shard{} {}{} of {} are missing", missing == 1 ? "" : "s",
                          fmt::join(named, ", "), missing > named.size() ? " and more" : "", count));
}

}  // namespace

void removeResults(const fs::path& folder, const Shard& shard) {
  createFolder(folder);
  fs::remove(fileOf(folder, shard));
  fs::remove_all(picturesOf(fileOf(folder, shard)));
}

void saveResults(const fs::path& folder, const Results& results) {
  const fs::path file = fileOf(folder, results.shard);
  for (size_t i = 0; i < results.traces.size(); ++i) {
    if (!fs::exists(results.traces[i].evidence)) continue;
    createFolder(picturesOf(file));
    fs::copy(results.traces[i].evidence, picturesOf(file) / std::to_string(i), fs::copy_options::recursive);
  }
  writeFile(file, toJson(results));
}

Results mergeResults(std::span<const std::string> paths) {
  std::map<uint32_t, SavedShard> shards;
  for (const std::string& path : paths) {
    for (const std::string& file : findFiles(path)) {
      const SavedShard shard = {file, load(file)};
      if (!shards.empty()) checkBelongs(shard, shards.begin()->second);
      const auto [index, count] = shard.results.shard;
      if (const auto [earlier, isNew] = shards.emplace(index, shard); !isNew)
        throw Error(fmt::format("shard {} of {} comes twice, in {} and {}", index, count, earlier->second.path, file));
    }
  }
  const Results& first = shards.begin()->second.results;
  const uint32_t count = first.shard.count;
  checkComplete(shards, count);
  Results merged{.fingerprint = first.fingerprint, .total = first.total, .isUpdate = first.isUpdate};
  for (uint64_t position = 0; position < std::max<uint64_t>(merged.total, 1); ++position)
    merged.traces.push_back(shards.at(position % count + 1).results.traces.at(position / count));
  return merged;
}

}  // namespace vkreel::suite
