// How `vkreel trigger` talks to a waiting layer.
//
// The layer listens on a socket whose file it deletes at once, keeping a descriptor for it. The socket is then reached
// as /proc/PID/fd/N, from any network or mount namespace, and nothing is left behind however the process ends.
//
//   layer:   kWaiting, the launcher's trace list or ""     or  kFailed, why
//   command: kCapture, the number of frames
//   layer:   kDone, the trace                              or  kFailed, why
#pragma once

#include <sys/socket.h>

#include <string>

#include "format/container/file.h"

namespace vkreel::trigger {

// How the deleted file's name begins.
inline constexpr std::string_view kSocketName = "vkreel-trigger-";

inline constexpr std::string_view kWaiting = "waiting";
inline constexpr std::string_view kCapture = "capture";
inline constexpr std::string_view kDone = "done";
inline constexpr std::string_view kFailed = "failed";

struct Message {
  std::string verb;  // empty if the other side has gone
  std::string text;
};

// Never blocks, and raises no signal if the other side has gone.
void send(const File& socket, std::string_view verb, std::string_view text);
Message receive(const File& socket);

// These give a socket that is not open if they fail, and errno says why.
File listenAt(const std::string& path);
File connectTo(const std::string& path);

// With a process of -1 and a user that nobody has, if the system cannot tell.
ucred peerOf(const File& socket);

}  // namespace vkreel::trigger
