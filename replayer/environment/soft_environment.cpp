#include "replayer/environment/soft_environment.h"

#include <cstdlib>

#include "format/error.h"
#include "replayer/environment/environment.h"

namespace vkreel {
namespace {

std::filesystem::path manifest() { return pathForLoader("share/vkreel/vkreel_icd.json"); }

void useOnlyDriver(const std::filesystem::path& path) {
  setVariable("VK_DRIVER_FILES", path);
  setVariable("VK_ICD_FILENAMES", path);  // for the older loaders that games bring with them
  for (const char* filter : {"VK_LOADER_DRIVERS_SELECT", "VK_LOADER_DRIVERS_DISABLE"}) ::unsetenv(filter);
}

}  // namespace

void useOnlySoftDevice() {
  const std::filesystem::path path = manifest();
  if (!std::filesystem::exists(path)) throw Error("the software device is missing: there is no " + path.string());
  useOnlyDriver(path);
}

void useNoLayers() {
  setVariable("VK_LOADER_LAYERS_DISABLE", "~all~");
  for (const char* list : {"VK_INSTANCE_LAYERS", "VK_LOADER_LAYERS_ENABLE", "VK_LOADER_LAYERS_ALLOW"}) ::unsetenv(list);
}

void offerSoftDevice() {
  try {
    // The loader ignores this variable when one of the two above is set.
    if (std::filesystem::exists(manifest())) putFirst("VK_ADD_DRIVER_FILES", manifest());
  } catch (const Error&) {
    return;  // the other drivers still serve, and --device soft gives the reason
  }
}

std::string offerDriversFor(const std::string& device) {
  if (!device.ends_with(".json")) {
    device == "soft" ? useOnlySoftDevice() : offerSoftDevice();
    return device;
  }
  std::error_code problem;
  const std::filesystem::path path = std::filesystem::absolute(device, problem);
  if (!std::filesystem::is_regular_file(path, problem)) throw Error("there is no driver manifest " + device);
  useOnlyDriver(checkedForLoader(path));
  return "";
}

}  // namespace vkreel
