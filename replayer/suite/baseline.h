// A baseline is a folder of screenshots with a manifest, baseline.json. docs/testing.md fixes its format.
#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <string>

#include "format/error.h"

namespace vkreel::suite {

// The frame of a picture that has a screenshot's name; nothing for any other name.
std::optional<uint64_t> frameOf(std::string_view pictureName);
// The name of the same picture in another frame.
std::string renumbered(std::string_view pictureName, uint64_t frame);

struct InFrameOrder {
  bool operator()(const std::string& a, const std::string& b) const;
};

using PictureNames = std::set<std::string, InFrameOrder>;

PictureNames picturesIn(const std::filesystem::path& folder);

struct Manifest {
  bool operator==(const Manifest&) const = default;

  std::string device;
  PictureNames pictures;
};

// Unlike a damaged baseline, this one must not be replaced.
struct NewerBaseline : Error {
  using Error::Error;
};

// Throws Error.
Manifest readManifest(const std::filesystem::path& baseline);

// Makes the pictures in `source` the baseline, all at once. Other files in its folder stay. Throws Error, and then the
// old baseline is as it was.
void replaceBaseline(const std::filesystem::path& baseline, const Manifest& manifest,
                     const std::filesystem::path& source);

}  // namespace vkreel::suite
