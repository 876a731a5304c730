#include "replayer/system/files.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>
#include <memory>

#include "format/error.h"

namespace vkreel {
namespace {

namespace fs = std::filesystem;

Error failure(const char* verb, const fs::path& path, int cause) {
  return Error(fmt::format("cannot {} {}: {}", verb, path.string(), errorText(cause)));
}

bool writeInPlace(const fs::path& path, std::string_view content) {
  std::FILE* file = std::fopen(path.c_str(), "we");
  if (!file) return false;
  const bool isWritten = std::fwrite(content.data(), 1, content.size(), file) == content.size();
  return std::fclose(file) == 0 && isWritten;
}

}  // namespace

std::string readFile(const fs::path& path) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "re"), std::fclose);
  if (!file) throw failure("read", path, errno);
  std::string content;
  char block[1 << 16];
  while (const size_t size = std::fread(block, 1, sizeof block, file.get())) content.append(block, size);
  if (std::ferror(file.get())) throw failure("read", path, errno);
  return content;
}

void writeFile(const fs::path& path, std::string_view content) {
  std::error_code ignored;
  if (const fs::file_status status = fs::symlink_status(path, ignored); exists(status) && !is_regular_file(status)) {
    if (!writeInPlace(path, content)) throw failure("write", path, errno);
    return;
  }
  const std::string partial = fmt::format("{}.{}.part", path.string(), ::getpid());
  if (writeInPlace(partial, content) && std::rename(partial.c_str(), path.c_str()) == 0) return;
  const int cause = errno;
  std::remove(partial.c_str());
  throw failure("write", path, cause);
}

void createFolder(const fs::path& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) throw failure("create the folder", path, error.value());
}

}  // namespace vkreel
