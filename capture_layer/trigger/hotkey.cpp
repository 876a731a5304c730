#include "capture_layer/trigger/hotkey.h"

#include "capture_layer/cut/requests.h"
#include "capture_layer/message.h"
#include "capture_layer/trigger/program_windows.h"
#include "capture_layer/trigger/x11_keyboard.h"
#include "format/capture_settings.h"
#include "format/container/quiet_thread.h"
#include "format/error.h"
#include "format/trigger/hotkey.h"

namespace vkreel::layer {
namespace {

void sayMissing(const std::exception& problem) { say(std::string("there is no hotkey: ") + problem.what()); }

void watch(X11Keyboard& keyboard, const std::string& name, uint32_t keysym) {
  say("or press " + name + " in the program's window");
  while (const std::optional<uint32_t> pressed = keyboard.nextPress()) {
    if (*pressed == keysym && !keyboard.isTypingElsewhere(programWindows())) requestCut({});
  }
}

}  // namespace

void listenForHotkey() try {
  const char* chosen = ::secure_getenv(settings::kHotkey);
  const bool isChosen = chosen && *chosen;
  const std::string name = isChosen ? chosen : trigger::kDefaultHotkey;
  const uint32_t keysym = trigger::parseHotkey(name);
  if (keysym == 0) return;
  const char* display = ::secure_getenv("DISPLAY");
  if (!display || !*display) {
    if (isChosen) throw Error("it needs X11, and DISPLAY is not set");
    return;
  }
  // Connecting waits for the server, which the program may have grabbed.
  startQuietThread("vkreel hotkey", [xcb = loadXcb(), display = std::string(display), name, keysym] {
    try {
      X11Keyboard keyboard(xcb, display);
      watch(keyboard, name, keysym);
    } catch (const std::exception& problem) {
      sayMissing(problem);
    }
  }).detach();
} catch (const std::exception& problem) {
  sayMissing(problem);
}

}  // namespace vkreel::layer
