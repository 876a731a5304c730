// Finding a process whose layer waits for a trigger. format/trigger/channel.h says how it is reached.
#pragma once

#include <sys/types.h>

#include <string>

#include "format/container/file.h"

namespace vkreel {

struct WaitingProcess {
  // That process, or else the latest to start among those below it. Throws Error if there is none of this user's.
  static WaitingProcess findFrom(pid_t process);

  // Throws Error unless this very process answers, as this user.
  File connect() const;
  bool isThere() const;

  pid_t id = 0;
  std::string label;  // as in "process 4711 (vkcube)"
  std::string socketPath;
};

}  // namespace vkreel
