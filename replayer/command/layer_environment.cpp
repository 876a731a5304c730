#include "replayer/command/layer_environment.h"

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "format/capture_settings.h"
#include "format/error.h"
#include "replayer/environment/environment.h"

namespace vkreel {
namespace {

namespace fs = std::filesystem;

constexpr const char* kLayerFolder = "share/vulkan/explicit_layer.d";

bool isOurManifest(const fs::path& file) {
  if (file.extension() != ".json") return false;
  std::ostringstream content;
  content << std::ifstream(file).rdbuf();
  return content.view().find(settings::kLayerName) != std::string_view::npos;
}

// The folder of our manifests; or the manifests themselves, where naming the folder would put its other layers ahead of
// the user's.
std::vector<fs::path> findLayerPaths() {
  const fs::path folder = pathForLoader(kLayerFolder);
  std::vector<fs::path> manifests;
  bool isShared = false;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (isOurManifest(entry.path())) {
      manifests.push_back(checkedForLoader(entry.path()));
    } else {
      isShared = true;
    }
  }
  if (manifests.empty()) throw Error("the capture layer is missing: its manifest is not in " + folder.string());
  // The 64-bit one ends up first, for loaders that are too old to tell the two apart.
  std::ranges::sort(manifests, std::greater());
  return isShared ? manifests : std::vector{folder};
}

// The reason why `path` cannot be written to as a `type`, or nothing.
std::string obstacleAt(const fs::path& path, fs::file_type type) {
  const bool isFolder = type == fs::file_type::directory;
  std::error_code error;
  const fs::file_type actual = fs::status(path, error).type();
  if (actual == fs::file_type::not_found) return "there is no folder " + path.string();
  if (error) return error.message();
  if (actual != type) {
    if (isFolder) return path.string() + " is not a folder";
    return actual == fs::file_type::directory ? "it is a folder" : "it is a pipe or device, not a file";
  }
  return ::access(path.c_str(), isFolder ? W_OK | X_OK : W_OK) == 0 ? "" : errorText(errno);
}

bool isAbsent(const fs::path& path) {
  std::error_code ignored;
  return fs::status(path, ignored).type() == fs::file_type::not_found;
}

// Only looks: an existing trace must stay as it is until the layer has something to put in its place.
fs::path checkedOutput(const CaptureOptions& options) {
  const bool isNamed = !options.output.empty();
  const std::string name = isNamed ? options.output : fs::path(options.program[0]).filename().string() + ".vkreel";
  fs::path output = fs::absolute(name);
  const std::string obstacle = isNamed && !isAbsent(output)
                                   ? obstacleAt(output, fs::file_type::regular)
                                   : obstacleAt(output.parent_path(), fs::file_type::directory);
  if (!obstacle.empty()) throw Error("cannot write the trace to " + name + ": " + obstacle);
  return output;
}

// The layer creates the folders that are missing.
fs::path checkedScreenshotFolder(const std::string& name) {
  fs::path folder = fs::absolute(name);
  fs::path existing = folder;
  while (isAbsent(existing)) existing = existing.parent_path();
  const std::string obstacle = obstacleAt(existing, fs::file_type::directory);
  if (!obstacle.empty()) throw Error("cannot write screenshots to " + name + ": " + obstacle);
  return folder;
}

}  // namespace

bool has32BitLayer() { return isOurManifest(pathForLoader(kLayerFolder) / "VkLayer_vkreel_capture32.json"); }

void setLayerEnvironment(const CaptureOptions& options, const std::string& traceListPath) {
  // The paths are absolute because the program may change its folder.
  setVariable(settings::kOutput, checkedOutput(options));
  setVariable(settings::kTraceList, traceListPath);
  if (options.output.empty()) {
    ::unsetenv(settings::kOverwrite);
  } else {
    setVariable(settings::kOverwrite, "1");
  }
  if (!options.screenshotFolder.empty()) {
    setVariable(settings::kScreenshots, checkedScreenshotFolder(options.screenshotFolder));
  }
  if (!options.screenshotFrames.empty()) setVariable(settings::kScreenshotFrames, options.screenshotFrames);
  if (!options.frames.empty()) setVariable(settings::kFrames, options.frames);
  if (options.waitsForTrigger) setVariable(settings::kTrigger, "1");
  if (!options.hotkey.empty()) setVariable(settings::kHotkey, options.hotkey);
  if (!options.tracking.empty()) setVariable(settings::kTracking, options.tracking);

  for (const fs::path& path : findLayerPaths()) {
    putFirst("VK_ADD_LAYER_PATH", path);
    // Where this is set, the loader looks nowhere else.
    if (std::getenv("VK_LAYER_PATH")) putFirst("VK_LAYER_PATH", path);
  }
  // The first layer is nearest the program, and sees its calls before another layer has changed them.
  putFirst("VK_INSTANCE_LAYERS", settings::kLayerName);
}

}  // namespace vkreel
