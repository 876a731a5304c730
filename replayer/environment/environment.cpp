#include "replayer/environment/environment.h"

#include <cstdlib>
#include <sstream>

#include "format/error.h"

namespace vkreel {

std::filesystem::path besideThisProgram(const std::string& name) {
  return std::filesystem::read_symlink("/proc/self/exe").replace_filename(name);
}

std::filesystem::path pathForLoader(const std::filesystem::path& relative) {
  std::filesystem::path path = besideThisProgram("vkreel").parent_path().parent_path() / relative;
  if (path.string().find(':') != std::string::npos) {
    throw Error("the Vulkan loader cannot use " + path.string() + ", because of the colon");
  }
  return path;
}

void setVariable(const char* name, const std::string& value) { ::setenv(name, value.c_str(), 1); }

void putFirst(const char* name, const std::string& item) {
  const char* before = std::getenv(name);
  std::istringstream others(before ? before : "");
  std::string list = item;
  for (std::string other; std::getline(others, other, ':');) {
    if (!other.empty() && other != item) list.append(":").append(other);
  }
  setVariable(name, list);
}

}  // namespace vkreel
