// Where the tests find the product and the reference drivers. Every function throws if its file is absent, so that a
// missing dependency fails a test instead of skipping it.
#pragma once

#include <filesystem>

namespace vkreel::test {

enum class Driver { kLavapipe25, kLavapipe22, kSwiftShader, kMock, kLavapipe25In32Bits };

// A file below the build folder.
std::filesystem::path builtFile(const std::filesystem::path& relative);

std::filesystem::path vkreelCommand();
std::filesystem::path schemaFile();

// Folders of layer manifests, for VK_ADD_LAYER_PATH or VK_LAYER_PATH.
std::filesystem::path captureLayerFolder();
std::filesystem::path validationLayerFolder();

// For VK_ICD_FILENAMES.
std::filesystem::path driverManifest(Driver driver);

}  // namespace vkreel::test
