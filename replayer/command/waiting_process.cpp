#include "replayer/command/waiting_process.h"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <vector>

#include "format/error.h"
#include "format/trigger/channel.h"
#include "replayer/command/console.h"

namespace vkreel {
namespace {

namespace fs = std::filesystem;

struct Process {
  std::string label() const { return fmt::format("process {} ({})", id, name); }

  pid_t id = 0;
  pid_t parent = 0;
  uint64_t startTime = 0;
  std::string name;
};

// A process or a descriptor can go at any moment.
std::vector<fs::path> entriesOf(const fs::path& folder) {
  std::vector<fs::path> entries;
  std::error_code error;
  for (fs::directory_iterator at(folder, error); !error && at != fs::directory_iterator(); at.increment(error))
    entries.push_back(at->path());
  return entries;
}

// By proc_pid_stat(5). The name, in brackets, may hold anything.
std::vector<Process> listProcesses() {
  constexpr int kParentField = 4;
  constexpr int kStartTimeField = 22;
  std::vector<Process> processes;
  for (const fs::path& folder : entriesOf("/proc")) {
    if (folder.filename().string().find_first_not_of("0123456789") != std::string::npos) continue;
    std::ostringstream content;
    content << std::ifstream(folder / "stat").rdbuf();
    const std::string text = content.str();
    const size_t open = text.find('(');
    const size_t close = text.rfind(')');
    if (open == std::string::npos || close == std::string::npos) continue;
    Process process = {.id = std::stoi(text), .name = text.substr(open + 1, close - open - 1)};
    std::istringstream fields(text.substr(close + 1));
    std::string skipped;
    fields >> skipped >> process.parent;
    for (int field = kParentField + 1; field < kStartTimeField; ++field) fields >> skipped;
    fields >> process.startTime;
    processes.push_back(std::move(process));
  }
  return processes;
}

bool isTriggerSocket(const fs::path& descriptor) {
  std::error_code error;
  return fs::read_symlink(descriptor, error).filename().string().starts_with(trigger::kSocketName) &&
         fs::is_socket(descriptor, error);
}

// Empty if it has none.
std::string socketOf(const Process& process) {
  const std::vector<fs::path> descriptors = entriesOf(fmt::format("/proc/{}/fd", process.id));
  const auto found = std::ranges::find_if(descriptors, isTriggerSocket);
  return found == descriptors.end() ? "" : *found;
}

Error ofAnotherUser(const std::string& label) {
  return Error(label + " belongs to another user; only the same user can trigger a capture");
}

}  // namespace

WaitingProcess WaitingProcess::findFrom(pid_t process) {
  const std::vector<Process> all = listProcesses();
  const auto top = std::ranges::find(all, process, &Process::id);
  if (top == all.end()) throw Error(fmt::format("there is no process {}", process));
  if (const std::string socket = socketOf(*top); !socket.empty()) return {process, top->label(), socket};

  std::vector<Process> family = {*top};
  for (size_t i = 0; i < family.size() && family.size() <= all.size(); ++i) {
    const pid_t parent = family[i].id;
    std::ranges::copy_if(all, std::back_inserter(family), [&](const Process& each) { return each.parent == parent; });
  }
  std::ranges::sort(family, std::greater(), [](const Process& each) { return std::pair(each.startTime, each.id); });
  WaitingProcess latest;
  for (const Process& each : family) {
    const std::string socket = socketOf(each);
    if (socket.empty()) continue;
    if (latest.id == 0) {
      latest = {each.id, each.label(), socket};
    } else {
      console::note(each.label() + " is waiting too; give its id to capture that one");
    }
  }
  if (latest.id != 0) return latest;

  struct stat status{};
  if (::stat(fmt::format("/proc/{}", process).c_str(), &status) == 0 && status.st_uid != ::geteuid())
    throw ofAnotherUser(top->label());
  throw Error(top->label() +
              " is not waiting for a trigger, nor is any below it; a program waits once it has made a Vulkan device "
              "under `vkreel capture --trigger`");
}

File WaitingProcess::connect() const {
  File socket = trigger::connectTo(socketPath);
  if (!socket.isOpen()) throw Error("cannot reach " + label + ": " + errorText(errno));
  const ucred peer = trigger::peerOf(socket);
  if (peer.uid != ::geteuid()) throw ofAnotherUser(label);
  if (peer.pid != id) throw Error(label + " is not waiting for a trigger; it has only inherited another's socket");
  return socket;
}

bool WaitingProcess::isThere() const { return isTriggerSocket(socketPath); }

}  // namespace vkreel
