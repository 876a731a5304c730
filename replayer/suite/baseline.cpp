#include "replayer/suite/baseline.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <charconv>
#include <nlohmann/json.hpp>
#include <random>

#include "format/container/file.h"
#include "format/screenshot/screenshots.h"
#include "replayer/system/files.h"
#include "replayer/text/text.h"

namespace vkreel::suite {
namespace {

namespace fs = std::filesystem;

constexpr const char* kManifestName = "baseline.json";
constexpr const char* kFormat = "vkreel baseline";
constexpr uint64_t kVersion = 1;

bool takeNumber(std::string_view& text, std::string_view prefix, uint64_t& number) {
  if (!text.starts_with(prefix)) return false;
  const auto [end, problem] = std::from_chars(text.data() + prefix.size(), text.data() + text.size(), number);
  if (problem == std::errc()) text.remove_prefix(end - text.data());
  return problem == std::errc();
}

// The frame, and the swapchain within its present.
std::optional<std::pair<uint64_t, uint64_t>> placeOf(std::string_view name) {
  std::pair<uint64_t, uint64_t> place;
  if (!takeNumber(name, "frame-", place.first)) return std::nullopt;
  takeNumber(name, "-", place.second);
  return name == ".png" ? std::optional(place) : std::nullopt;
}

// A picture on each line, and no date, so that version control shows just what has changed.
std::string manifestText(const Manifest& manifest) {
  std::string device;
  appendJsonString(device, manifest.device);
  return fmt::format(R"({{
  "format": "{}",
  "version": {},
  "device": {},
  "pictures": [
    "{}"
  ]
}}
)",
                     kFormat, kVersion, device, fmt::join(manifest.pictures, "\",\n    \""));
}

// Otherwise a power cut could leave the new names without their content.
void flush(const fs::path& path) {
  const File file(path, O_RDONLY);
  if (!file.isOpen() || (::fsync(file.descriptor()) != 0 && errno != EINVAL))
    throw std::system_error(errno, std::generic_category());
}

void fill(const fs::path& staged, const fs::path& baseline, const Manifest& manifest, const fs::path& source) {
  fs::create_directories(staged);
  writeFile(staged / kManifestName, manifestText(manifest));
  for (const std::string& name : manifest.pictures) fs::copy_file(source / name, staged / name);
  for (const fs::directory_entry& entry : fs::directory_iterator(staged)) flush(entry);
  if (fs::exists(baseline)) {
    for (const fs::directory_entry& entry : fs::directory_iterator(baseline)) {
      const std::string name = entry.path().filename();
      if (name != kManifestName && !placeOf(name))
        fs::copy(entry, staged / name, fs::copy_options::recursive | fs::copy_options::copy_symlinks);
    }
  }
  flush(staged);
}

// Leaves the old baseline, if there is one, at `staged`.
void swapIn(const fs::path& staged, const fs::path& baseline) {
  if (!fs::exists(baseline)) return fs::rename(staged, baseline);
  if (::renameat2(AT_FDCWD, staged.c_str(), AT_FDCWD, baseline.c_str(), RENAME_EXCHANGE) == 0) return;
  // NFS cannot exchange. Between these steps there is no baseline, but never a mixed one.
  const fs::path aside = staged.string() + ".old";
  fs::rename(baseline, aside);
  try {
    fs::rename(staged, baseline);
  } catch (const fs::filesystem_error&) {
    fs::rename(aside, baseline);
    throw;
  }
  fs::rename(aside, staged);
}

}  // namespace

std::optional<uint64_t> frameOf(std::string_view pictureName) {
  const auto place = placeOf(pictureName);
  return place ? std::optional(place->first) : std::nullopt;
}

std::string renumbered(std::string_view pictureName, uint64_t frame) {
  const auto place = placeOf(pictureName);
  return screenshotName(frame, place && place->second > 0 ? place->second - 1 : 0);
}

bool InFrameOrder::operator()(const std::string& a, const std::string& b) const {
  return std::pair(placeOf(a), std::string_view(a)) < std::pair(placeOf(b), std::string_view(b));
}

PictureNames picturesIn(const fs::path& folder) {
  PictureNames names;
  std::error_code missing;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, missing)) {
    if (const std::string name = entry.path().filename(); placeOf(name)) names.insert(name);
  }
  return names;
}

Manifest readManifest(const fs::path& baseline) {
  const std::string path = baseline / kManifestName;
  try {
    const auto json = nlohmann::json::parse(readFile(path));
    if (json.at("format") != kFormat) throw Error(path + " is not the manifest of a baseline");
    if (const auto version = json.at("version").get<double>(); version > kVersion)
      throw NewerBaseline(fmt::format("{} has version {}, and needs a newer vkreel", path, version));
    Manifest manifest{json.at("device")};
    for (const std::string& name : json.at("pictures").get<std::vector<std::string>>()) {
      if (!placeOf(name)) throw Error(fmt::format("{} lists \"{}\", which is not the name of a frame", path, name));
      manifest.pictures.insert(name);
    }
    return manifest;
  } catch (const nlohmann::json::exception& problem) {
    throw Error(fmt::format("{} is damaged: {}", path, problem.what()));
  }
}

void replaceBaseline(const fs::path& baseline, const Manifest& manifest, const fs::path& source) {
  // A link to a baseline stays a link.
  const fs::path target = fs::weakly_canonical(baseline);
  // Shards on other machines may be writing to the same folder, so a process's id would not be unique.
  std::random_device random;
  const fs::path staged = target.parent_path() / fmt::format(".vkreel-update-{:08x}{:08x}", random(), random());
  std::string problem;
  try {
    fill(staged, target, manifest, source);
    swapIn(staged, target);
  } catch (const std::system_error& error) {
    problem = error.code().message();
  } catch (const Error& error) {
    problem = error.what();
  }
  std::error_code ignored;
  fs::remove_all(staged, ignored);
  if (!problem.empty()) throw Error(fmt::format("cannot replace {}: {}", baseline.string(), problem));
}

}  // namespace vkreel::suite
