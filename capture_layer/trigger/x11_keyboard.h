// Watching an X display's keyboard without taking any key from the program.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>

struct xcb_connection_t;

namespace vkreel::layer {

// The functions of libxcb, which the layer does not link because a server may not have it. Throws Error.
struct Xcb;
std::shared_ptr<const Xcb> loadXcb();

// It has a connection of its own, and listens to XInput's raw events, which go to all who ask and never repeat.
class X11Keyboard {
 public:
  // Throws Error.
  X11Keyboard(std::shared_ptr<const Xcb> xcb, const std::string& display);

  // Waits for a key, and gives its keysym without modifiers. Nothing once the server has gone.
  std::optional<uint32_t> nextPress();
  // Whether keys go to another program than the one with these windows. False if that cannot be told.
  bool isTypingElsewhere(std::span<const uint32_t> windows);

 private:
  struct Disconnect {
    void operator()(xcb_connection_t* connection) const;
    const Xcb* xcb;
  };

  void selectRawPresses();
  bool isWithin(uint32_t window, uint32_t ancestor);

  std::shared_ptr<const Xcb> xcb_;
  std::unique_ptr<xcb_connection_t, Disconnect> connection_;
  uint32_t root_ = 0;
  uint8_t inputOpcode_ = 0;
};

}  // namespace vkreel::layer
