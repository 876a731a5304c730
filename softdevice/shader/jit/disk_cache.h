// Object code kept between runs, one file for each routine. The cache is only an aid: any failure is a miss.
#pragma once

#include <filesystem>
#include <string>

namespace vkreel::soft::jit {

class DiskCacheEntry {
 public:
  // With an empty folder nothing is read or written.
  DiskCacheEntry(const std::filesystem::path& folder, const std::string& key);

  std::string read() const;  // empty if the file is missing or damaged
  void write(const std::string& contents) const;

 private:
  std::filesystem::path path_;
};

}  // namespace vkreel::soft::jit
