#include "replayer/command/trace_list.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <tuple>

#include "format/capture_settings.h"
#include "format/error.h"
#include "replayer/system/child_process.h"

namespace vkreel {
namespace {

// Apart from flock(), by which writers take turns.
constexpr struct flock kLauncherLock = {.l_type = F_WRLCK, .l_whence = SEEK_SET};

}  // namespace

TraceList::TraceList() {
  std::error_code error;
  const std::filesystem::path folder = std::filesystem::temp_directory_path(error);
  path_ = std::filesystem::absolute(error ? "/tmp" : folder) / "vkreel-traces-XXXXXX";
  file_ = File(::mkostemp(path_.data(), O_CLOEXEC));
  if (!file_.isOpen()) throw Error("cannot create " + path_ + ": " + errorText(errno));
  ::fcntl(file_.descriptor(), F_OFD_SETLK, &kLauncherLock);
  frameCounts_ = File(path_ + settings::kFrameCountsSuffix, O_RDONLY | O_CREAT | O_EXCL);
}

TraceList::TraceList(const std::string& path) : file_(path, O_RDONLY | O_NONBLOCK) {}

TraceList::~TraceList() {
  if (!path_.empty()) ::unlink(path_.c_str());
  if (frameCounts_.isOpen()) ::unlink((path_ + settings::kFrameCountsSuffix).c_str());
}

uint64_t TraceList::mostFrames() const {
  uint64_t most = 0;
  for (uint64_t at = 0, count = 0; at < frameCounts_.size(); at += sizeof count) {
    frameCounts_.readAt(at, &count, sizeof count);
    most = std::max(most, count);
  }
  return most;
}

bool TraceList::hasLauncher() const {
  struct flock lock = kLauncherLock;
  return ::fcntl(file_.descriptor(), F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

std::vector<std::string> TraceList::entries() const {
  if (!file_.isOpen()) return {};
  const std::string content = textIn(file_);
  std::vector<std::string> entries;
  for (size_t start = 0, end = 0; (end = content.find('\0', start)) != std::string::npos; start = end + 1) {
    if (end > start) entries.push_back(content.substr(start, end - start));
  }
  return entries;
}

std::vector<std::string> TraceList::traces() const {
  std::vector<std::string> traces;
  for (const std::string& entry : entries()) {
    if (entry.starts_with('/') && std::ranges::count(traces, entry) == 0) traces.push_back(entry);
  }
  return traces;
}

std::vector<std::string> TraceList::unmarked() const {
  std::vector<std::string> traces;
  for (const std::string& entry : entries()) {
    entry.starts_with('/') ? traces.push_back(entry) : void(std::erase(traces, entry.substr(1)));
  }
  return traces;
}

void TraceList::markFinal(const std::string& trace, CutState state) const {
  const std::string entry = static_cast<char>(state) + trace + '\0';
  ::flock(file_.descriptor(), LOCK_EX);
  std::ignore = file_.writeAt(file_.size(), asBytes(entry));
  ::flock(file_.descriptor(), LOCK_UN);
}

// A name comes up again if the user moves a trace away.
std::optional<CutState> TraceList::stateOf(const std::string& trace) const {
  std::optional<CutState> state;
  for (const std::string& entry : entries()) {
    if (entry == trace) state.reset();
    if (entry[0] != '/' && entry.substr(1) == trace) state = static_cast<CutState>(entry[0]);
  }
  return state;
}

}  // namespace vkreel
