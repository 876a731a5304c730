// vkreel trigger.

#include <fmt/format.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <thread>

#include "format/error.h"
#include "format/trigger/channel.h"
#include "replayer/command/commands.h"
#include "replayer/command/console.h"
#include "replayer/command/cuts.h"
#include "replayer/command/waiting_process.h"
#include "replayer/text/text.h"

namespace vkreel {
namespace {

constexpr int kPollMilliseconds = 20;

void rest() { std::this_thread::sleep_for(std::chrono::milliseconds(kPollMilliseconds)); }

// A child that the program forked can keep the connection open after the program's end.
std::string await(std::string_view verb, const File& socket, const WaitingProcess& process) {
  pollfd request = {socket.descriptor(), POLLIN, 0};
  while (::poll(&request, 1, kPollMilliseconds) <= 0 && process.isThere()) continue;
  const trigger::Message message = ::poll(&request, 1, 0) > 0 ? trigger::receive(socket) : trigger::Message();
  if (message.verb == verb) return message.text;
  if (message.verb.empty()) throw Error(process.label + " ended before the capture was finished");
  throw Error(process.label + " made no capture: " + message.text);
}

// The launcher prunes the cuts that it has been told of, for as long as it runs.
void makeFinal(const std::string& trace, const TraceList& list) {
  // Without trying the lock, which the launcher needs.
  const auto isThere = [&] {
    std::error_code error;
    return std::filesystem::file_size(trace, error) != 0 && !error;
  };
  const bool isListed = std::ranges::count(list.traces(), trace) != 0;
  while (isListed && !list.stateOf(trace) && list.hasLauncher() && isThere()) rest();
  if (!isThere()) throw Error("the program wrote " + trace + ", but there is no such trace as this command sees it");
  const std::optional<CutState> state = list.stateOf(trace);
  while (!state && stateOfFile(trace) == FileState::kBeingWritten) rest();
  if (!state) pruneCut(trace);
  if (state == CutState::kWhole) console::warn("the trace could not be pruned; `vkreel capture` has said why");
}

}  // namespace

int runTrigger(int processId, uint64_t frames) {
  const WaitingProcess process = WaitingProcess::findFrom(processId);
  const File socket = process.connect();
  const std::string listPath = await(trigger::kWaiting, socket, process);
  const TraceList list(listPath.empty() ? "" : fmt::format("/proc/{}/root{}", process.id, listPath));
  trigger::send(socket, trigger::kCapture, fmt::to_string(frames));
  console::note(fmt::format("capturing {} of {}", countText(frames, "frame"), process.label));

  const std::string trace = await(trigger::kDone, socket, process);
  makeFinal(trace, list);
  announceCut(trace);
  console::printResult((::isatty(STDOUT_FILENO) ? printable(trace) : trace) + '\n');
  console::suggest({"inspect", console::pathWord(trace)});
  return kFine;
}

}  // namespace vkreel
