#include "capture_layer/trigger/command_socket.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <charconv>
#include <memory>

#include "capture_layer/cut/requests.h"
#include "capture_layer/message.h"
#include "capture_layer/trigger/own_descriptors.h"
#include "format/capture_settings.h"
#include "format/container/quiet_thread.h"
#include "format/error.h"
#include "format/trigger/channel.h"

namespace vkreel::layer {
namespace {

constexpr timeval kClientPatience = {.tv_sec = 5};

struct Listener {
  File socket;
  File path;
};

// The folder is private, so nobody else can connect in the moment for which the file exists.
Listener listenIn(const std::string& parent) {
  std::string folder = parent + "/vkreel-XXXXXX";
  if (!::mkdtemp(folder.data())) return {};
  const std::string path = folder + '/' + std::string(trigger::kSocketName) + std::to_string(::getpid());
  Listener listener = {trigger::listenAt(path)};
  if (listener.socket.isOpen() && ::chmod(path.c_str(), S_IRUSR | S_IWUSR) == 0) listener.path = File(path, O_PATH);
  const int error = errno;
  ::unlink(path.c_str());
  ::rmdir(folder.c_str());
  errno = error;
  return listener;
}

Listener listenSomewhere() {
  const char* const folders[] = {::secure_getenv("XDG_RUNTIME_DIR"), ::secure_getenv("TMPDIR"), "/dev/shm", "/tmp"};
  for (const char* folder : folders) {
    if (!folder || folder[0] != '/') continue;
    if (Listener listener = listenIn(folder); listener.path.isOpen()) return listener;
  }
  throw Error("cannot create a socket in /tmp: " + errorText(errno));
}

void answer(const std::shared_ptr<File>& client, const std::string& traceList) {
  const auto refuse = [&](const char* reason) { trigger::send(*client, trigger::kFailed, reason); };
  if (trigger::peerOf(*client).uid != ::geteuid()) return refuse("only the same user can trigger it");
  ::setsockopt(client->descriptor(), SOL_SOCKET, SO_RCVTIMEO, &kClientPatience, sizeof kClientPatience);
  trigger::send(*client, trigger::kWaiting, traceList);
  const auto [verb, text] = trigger::receive(*client);
  uint64_t frames = 0;
  std::from_chars(text.data(), text.data() + text.size(), frames);
  if (verb != trigger::kCapture || frames == 0) return refuse("it did not understand the request");
  const auto report = [client](const CutOutcome& outcome) {
    outcome.path.empty() ? trigger::send(*client, trigger::kFailed, outcome.error)
                         : trigger::send(*client, trigger::kDone, outcome.path);
  };
  if (!requestCut({frames, report})) refuse("it no longer waits for a trigger");
}

void serve(int listener, const std::string& traceList) {
  for (;;) {
    const int client = ::accept4(listener, nullptr, nullptr, SOCK_CLOEXEC);
    if (client >= 0) {
      answer(std::make_shared<File>(client), traceList);
    } else if (errno == EBADF || errno == ENOTSOCK || errno == EINVAL) {
      throw Error("the program has closed the layer's socket");
    } else {
      ::usleep(100'000);  // the process is short of descriptors or memory
    }
  }
}

}  // namespace

void listenForCommand() {
  const auto listener = std::make_shared<Listener>(listenSomewhere());
  const char* list = ::secure_getenv(settings::kTraceList);
  startQuietThread("vkreel trigger", [listener, traceList = std::string(list ? list : "")] {
    try {
      serve(listener->socket.descriptor(), traceList);
    } catch (const std::exception& problem) {
      say(std::string("`vkreel trigger` can no longer reach this process: ") + problem.what());
    }
    // The numbers may be the program's by now, so the thread stays, and nobody closes them.
    closeInChildren(Owned::kListener, -1);
    closeInChildren(Owned::kListenerPath, -1);
    for (;;) ::pause();
  }).detach();
  closeInChildren(Owned::kListener, listener->socket.descriptor());
  closeInChildren(Owned::kListenerPath, listener->path.descriptor());
}

}  // namespace vkreel::layer
