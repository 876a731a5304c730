#pragma once

#include <filesystem>

#include "replayer/compare/picture.h"

namespace vkreel::compare {

// Any kind of PNG as 8-bit RGB, with the values that it stores: no gamma is applied, and alpha is dropped.
// Throws Error, naming the file.
Picture readPng(const std::filesystem::path& path);

}  // namespace vkreel::compare
