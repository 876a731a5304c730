#include "tests/support/display_server.h"

#include <csignal>
#include <stdexcept>

namespace vkreel::test {

DisplayServer::DisplayServer(Kind kind) { kind == Kind::kXvfb ? startXvfb() : startWeston(); }

// SIGTERM lets the server remove its socket.
DisplayServer::~DisplayServer() {
  if (!server_) return;
  server_->sendSignal(SIGTERM);
  server_->wait();
}

void DisplayServer::startXvfb() {
  // Xvfb picks a free display and prints its number when it is ready. Without -noreset it would refuse clients for a
  // moment whenever the last one has left.
  Process& server = server_.emplace(
      Command{.argv = {"Xvfb", "-displayfd", "1", "-screen", "0", "1920x1080x24", "-nolisten", "tcp", "-noreset"}});
  if (!server.waitForOutput("\n")) throw std::runtime_error("Xvfb did not start: " + server.err());
  environment_ = {{"DISPLAY", ":" + std::to_string(std::stoi(server.out()))}, {"WAYLAND_DISPLAY", std::nullopt}};
}

void DisplayServer::startWeston() {
  const std::string socket = "wayland-test";
  environment_ = {{"XDG_RUNTIME_DIR", runtimeFolder_.path()}, {"DISPLAY", std::nullopt}};
  // Weston logs the loading of its shell after it has opened the socket.
  // The lighter kiosk shell would not do: without a seat it shows no window, and FIFO presents then wait for ever.
  Process& server = server_.emplace(
      Command{.argv = {"weston", "--backend=headless-backend.so", "--use-pixman", "--shell=desktop-shell.so",
                       "--no-config", "--idle-time=0", "--socket=" + socket, "--log=/dev/stdout"},
              .environment = environment_});
  if (!server.waitForOutput("/desktop-shell.so")) throw std::runtime_error("weston did not start: " + server.out());
  environment_["WAYLAND_DISPLAY"] = socket;
}

}  // namespace vkreel::test
