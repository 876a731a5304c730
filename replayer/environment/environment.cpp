#include "replayer/environment/environment.h"

#include <cstdlib>
#include <sstream>

#include "format/error.h"

namespace vkreel {

std::filesystem::path besideThisProgram(const std::string& name) {
  return std::filesystem::read_symlink("/proc/self/exe").replace_filename(name);
}

std::filesystem::path pathForLoader(const std::filesystem::path& relative) {
  return checkedForLoader(besideThisProgram("vkreel").parent_path().parent_path() / relative);
}

std::filesystem::path checkedForLoader(std::filesystem::path path) {
  if (path.string().find(':') != std::string::npos) {
    throw Error("the Vulkan loader cannot use " + path.string() + ", because of the colon");
  }
  return path;
}

// One that has the value already is left alone, since other threads may be reading the environment by then.
void setVariable(const char* name, const std::string& value) {
  if (const char* old = std::getenv(name); !old || old != value) ::setenv(name, value.c_str(), 1);
}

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
