// What the capture layer and the software device have in common: the loader finds both through the environment.
#pragma once

#include <filesystem>
#include <string>

namespace vkreel {

// Throws Error if the path could not be an item of the loader's lists.
std::filesystem::path checkedForLoader(std::filesystem::path path);
// The same for a path below the prefix that holds this executable.
std::filesystem::path pathForLoader(const std::filesystem::path& relative);

std::filesystem::path besideThisProgram(const std::string& name);

void setVariable(const char* name, const std::string& value);
// Makes `item` the first of a list with colons, and keeps the others.
void putFirst(const char* name, const std::string& item);

}  // namespace vkreel
