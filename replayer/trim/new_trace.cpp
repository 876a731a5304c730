#include "replayer/trim/new_trace.h"

#include <fcntl.h>
#include <unistd.h>

#include <filesystem>

#include "format/container/record_copy.h"
#include "format/error.h"
#include "replayer/trim/nameless_file.h"

namespace vkreel {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void failToWrite(const std::string& path, int error) {
  throw Error("cannot write " + path + ": " + errorText(error));
}

std::string partialNameOf(const std::string& path) { return path + "." + std::to_string(::getpid()) + ".partial"; }

}  // namespace

NewTrace::NewTrace(std::string path, const Header& original, int level) : path_(std::move(path)) {
  std::error_code ignored;
  if (fs::is_symlink(path_, ignored) && fs::exists(path_, ignored)) path_ = fs::canonical(path_, ignored);
  if (fs::is_directory(path_, ignored)) failToWrite(path_, EISDIR);
  if (fs::exists(path_, ignored) && !fs::is_regular_file(path_, ignored)) {
    throw Error("cannot write " + path_ + ": it is a pipe or device, not a file");
  }
  file_ = File(fs::absolute(path_, ignored).parent_path(), O_WRONLY | O_TMPFILE);
  // Not every file system has files without names.
  if (!file_.isOpen()) {
    file_ = File(partialNameOf(path_), O_WRONLY | O_CREAT | O_EXCL);
    if (!file_.isOpen()) failToWrite(path_, errno);
    partialPath_ = partialNameOf(path_);
  }
  Header header = Header::forProgram(original.program);
  header.startTime = original.startTime;
  header.devices = original.devices;
  header.framesBefore = original.framesBefore;
  header.hasSnapshot = original.hasSnapshot;
  writer_ = std::make_unique<TraceWriter>(
      File(::fcntl(file_.descriptor(), F_DUPFD_CLOEXEC, 0)), header, [this](int error) { error_ = error; }, level);
}

NewTrace::~NewTrace() {
  if (!partialPath_.empty()) ::unlink(partialPath_.c_str());
}

void NewTrace::checkWrites() const {
  if (error_ != 0) failToWrite(path_, error_);
}

void NewTrace::append(const Record& record) {
  checkWrites();
  appendSharingBlobs(*writer_, record);
}

void NewTrace::commit() {
  writer_.reset();
  checkWrites();
  if (partialPath_.empty()) {
    const std::string unnamed = pathOf(file_);
    const std::string partial = partialNameOf(path_);
    if (::linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, partial.c_str(), AT_SYMLINK_FOLLOW) != 0)
      failToWrite(path_, errno);
    partialPath_ = partial;
  }
  file_.close();
  if (::rename(partialPath_.c_str(), path_.c_str()) != 0) failToWrite(path_, errno);
  partialPath_.clear();
}

}  // namespace vkreel
