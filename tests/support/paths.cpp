#include "tests/support/paths.h"

#include <array>
#include <stdexcept>

namespace vkreel::test {
namespace {

namespace fs = std::filesystem;

fs::path existing(fs::path path) {
  if (!fs::exists(path)) throw std::runtime_error(path.string() + " is missing; `./run test` provides it");
  return path;
}

}  // namespace

fs::path builtFile(const fs::path& relative) { return existing(VKREEL_BUILD_DIR / relative); }

fs::path vkreelCommand() { return builtFile("bin/vkreel"); }

fs::path schemaFile() { return builtFile("share/vkreel/vkreel.proto"); }

fs::path captureLayerFolder() { return builtFile("share/vulkan/explicit_layer.d"); }

fs::path validationLayerFolder() { return existing(fs::path(VKREEL_DEPS_DIR) / "layers"); }

fs::path driverManifest(Driver driver) {
  static constexpr std::array kManifests = {"lavapipe25.json", "lavapipe22.json", "swiftshader.json", "mock.json",
                                            "lavapipe25_32.json"};
  return existing(fs::path(VKREEL_DEPS_DIR) / "icd" / kManifests.at(static_cast<size_t>(driver)));
}

}  // namespace vkreel::test
