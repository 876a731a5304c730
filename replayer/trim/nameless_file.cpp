#include "replayer/trim/nameless_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>
#include <random>

#include "format/error.h"

namespace vkreel {

File makeNameless(const std::function<void(const std::string& path)>& write) {
  const std::string path =
      std::filesystem::temp_directory_path() / fmt::format("vkreel-cut-{}-{:x}", ::getpid(), std::random_device()());
  write(path);
  File file(path, O_RDONLY);
  if (!file.isOpen()) throw Error("cannot open " + path + ": " + errorText(errno));
  ::unlink(path.c_str());
  return file;
}

std::string pathOf(const File& file) { return fmt::format("/proc/self/fd/{}", file.descriptor()); }

}  // namespace vkreel
