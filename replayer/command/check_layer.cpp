#include "replayer/command/check_layer.h"

#include <sys/wait.h>
#include <unistd.h>

#include <set>

#include "replayer/command/commands.h"
#include "replayer/command/console.h"
#include "replayer/command/crash_report.h"
#include "replayer/environment/environment.h"
#include "replayer/playback/instance.h"

namespace vkreel {
namespace {

using checking::LayerState;

constexpr int kNoLayer = 3;  // the child's exit status
constexpr uint64_t kMaxErrorBytes = 4096;

// The command, the id and the text follow it.
struct MessageHeader {
  uint64_t frame = 0;
  uint64_t call = 0;
  uint64_t isError = 0;
  uint64_t sizes[3] = {};
};

void append(const File& file, const ValidationMessage& message, std::string_view text) {
  const std::string_view command = message.position.command;
  const MessageHeader header = {
      message.position.frame, message.position.call, message.isError, {command.size(), message.id.size(), text.size()}};
  std::string record(reinterpret_cast<const char*>(&header), sizeof header);
  record.append(command).append(message.id).append(text);
  if (const int error = file.writeAt(file.size(), {reinterpret_cast<const uint8_t*>(record.data()), record.size()})) {
    console::note("cannot keep the layer's messages: " + errorText(error));
    ::_exit(kFailed);
  }
}

int replayUnderLayer(const std::string& tracePath, FrameRange frames, const File& messages) try {
  reportReplayCrashes();
  if (!playback::hasValidationLayer(playback::Loader::get())) return kNoLayer;
  // The layer would fall silent after ten repeats, perhaps before the first frame that was asked for.
  setVariable("VK_KHRONOS_VALIDATION_DUPLICATE_MESSAGE_LIMIT", "0");
  std::set<std::string> told;
  const auto keep = [&](const ValidationMessage& message) {
    if (frames.contains(std::max<uint64_t>(message.position.frame, 1)))
      append(messages, message, told.insert(message.id).second ? message.text : "");
  };
  replay(tracePath, {.device = "soft", .frames = frames, .validate = true, .onValidation = keep});
  return kFine;
} catch (const std::exception& error) {
  console::note(error.what());
  return kFailed;
}

void addMessages(const File& file, checking::Findings& findings) {
  MessageHeader header;
  for (uint64_t offset = 0; file.readAt(offset, &header, sizeof header) == sizeof header;) {
    offset += sizeof header;
    std::string parts[3];
    for (size_t i = 0; i < std::size(parts); offset += header.sizes[i++])
      parts[i] = textIn(file, offset, header.sizes[i]);
    findings.add({.id = parts[1],
                  .text = parts[2],
                  .isError = header.isError != 0,
                  .isFromLayer = true,
                  .frame = header.frame,
                  .call = header.call,
                  .command = parts[0]});
  }
}

std::string endOf(const File& file) {
  return textIn(file, file.size() - std::min(file.size(), kMaxErrorBytes), kMaxErrorBytes);
}

}  // namespace

LayerReplay::LayerReplay(const std::string& tracePath, FrameRange frames)
    : messages_(makeOutputFile()), errors_(makeOutputFile()), child_([&] {
        for (const int output : {STDOUT_FILENO, STDERR_FILENO}) ::dup2(errors_.descriptor(), output);
        return replayUnderLayer(tracePath, frames, messages_);
      }) {}

LayerState LayerReplay::finish(checking::Findings& findings) {
  const int status = child_.wait();
  addMessages(messages_, findings);
  if (WIFEXITED(status) && WEXITSTATUS(status) == kFine) return LayerState::kFinished;
  if (WIFEXITED(status) && WEXITSTATUS(status) == kNoLayer) {
    console::note(
        "the static rules were not checked, because VK_LAYER_KHRONOS_validation is not installed (on Debian: apt "
        "install vulkan-validationlayers)");
    return LayerState::kMissing;
  }
  console::warn("the static rules were checked only in part, because the replay under the Khronos layer stopped: " +
                (WIFSIGNALED(status) ? "it got " + signalText(status) : lastWords(endOf(errors_))));
  return LayerState::kStopped;
}

}  // namespace vkreel
