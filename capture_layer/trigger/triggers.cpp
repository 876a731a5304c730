#include "capture_layer/trigger/triggers.h"

#include <unistd.h>

#include <string>

#include "capture_layer/message.h"
#include "capture_layer/trigger/command_socket.h"
#include "capture_layer/trigger/hotkey.h"

namespace vkreel::layer {

void startTriggers() {
  try {
    listenForCommand();
    say("waiting; to capture a frame, run: vkreel trigger " + std::to_string(::getpid()));
  } catch (const std::exception& problem) {
    say(std::string("`vkreel trigger` cannot reach this process: ") + problem.what());
  }
  listenForHotkey();
}

}  // namespace vkreel::layer
