#include "capture_layer/output.h"

#include <fcntl.h>
#include <sys/file.h>

#include <cerrno>
#include <filesystem>
#include <tuple>

#include "capture_layer/message.h"
#include "format/capture_settings.h"
#include "format/error.h"

namespace vkreel::layer {
namespace {

namespace fs = std::filesystem;

std::string setting(const char* name) {
  const char* value = ::secure_getenv(name);
  return value ? value : "";
}

std::optional<FrameRange> rangeSetting(const char* name) {
  try {
    if (const std::string text = setting(name); !text.empty()) return FrameRange::parse(text);
  } catch (const Error& problem) {
    say(std::string(name) + " is ignored, because " + problem.what());
  }
  return std::nullopt;
}

std::string absolute(const std::string& path) {
  std::error_code error;
  return path.empty() ? path : fs::absolute(path, error).string();
}

// Empties the file, unless another capture is writing it.
File replace(const std::string& path) {
  File file(path, O_WRONLY | O_CREAT | O_NONBLOCK);
  if (file.isOpen() && (!file.tryLock() || file.truncate(0) != 0)) {
    file.close();
    errno = EEXIST;
  }
  return file;
}

}  // namespace

std::string programName() {
  // Under Wine the name is a Windows path.
  const std::string name = program_invocation_name;
  const std::string base = name.substr(name.find_last_of("/\\") + 1);
  return base.empty() ? "program" : base;
}

OutputRequest OutputRequest::fromEnvironment() {
  OutputRequest request{.trace = absolute(setting(settings::kOutput)),
                        .traceList = setting(settings::kTraceList),
                        .overwrites = !setting(settings::kOverwrite).empty(),
                        .screenshotFolder = absolute(setting(settings::kScreenshots))};
  std::error_code error;
  if (request.trace.empty() || fs::is_directory(request.trace, error)) {
    request.trace = absolute(fs::path(request.trace) / (programName() + ".vkreel"));
  }
  request.screenshotFrames = rangeSetting(settings::kScreenshotFrames).value_or(FrameRange());
  request.frames = rangeSetting(settings::kFrames);
  request.waitsForTriggers = !setting(settings::kTrigger).empty();
  return request;
}

Output Output::claim(const OutputRequest& request) {
  // The lock on the list makes the processes of one capture take turns.
  const File list = request.traceList.empty() ? File() : File(request.traceList, O_WRONLY);
  if (list.isOpen()) ::flock(list.descriptor(), LOCK_EX);
  const bool isFirstListed = list.isOpen() && list.size() == 0;

  const fs::path wanted = request.trace;
  Output output{.path = request.trace, .screenshotFolder = request.screenshotFolder};
  constexpr int kCreate = O_WRONLY | O_CREAT | O_EXCL;
  output.file = request.overwrites && isFirstListed ? replace(output.path) : File(output.path, kCreate);
  for (int number = 2; !output.file.isOpen() && errno == EEXIST; ++number) {
    const std::string stem = wanted.stem().string() + "-" + std::to_string(number);
    output.path = wanted.parent_path() / (stem + wanted.extension().string());
    if (!request.screenshotFolder.empty() && !isFirstListed) {
      output.screenshotFolder = fs::path(request.screenshotFolder) / stem;
    }
    output.file = File(output.path, kCreate);
  }
  if (!output.file.isOpen()) {
    const std::string reason = errorText(errno);
    throw Error("cannot write " + output.path + ": " + reason);
  }
  output.file.tryLock();
  if (list.isOpen()) {
    std::ignore = list.writeAt(list.size(), asBytes({output.path.c_str(), output.path.size() + 1}));
  } else {
    say("capturing to " + output.path);
  }
  return output;
}

}  // namespace vkreel::layer
