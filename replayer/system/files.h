// Whole files. All throw Error, naming the path.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace vkreel {

std::string readFile(const std::filesystem::path& path);
// A regular file appears whole or not at all. Anything else, such as /dev/stdout, is written in place.
void writeFile(const std::filesystem::path& path, std::string_view content);
// With its parents, unless it exists.
void createFolder(const std::filesystem::path& path);

}  // namespace vkreel
