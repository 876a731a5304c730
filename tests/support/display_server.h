#pragma once

#include <optional>

#include "tests/support/process.h"
#include "tests/support/scratch_folder.h"

namespace vkreel::test {

// A private display with no screen behind it. Any number can run at once.
class DisplayServer {
 public:
  enum class Kind { kXvfb, kWeston };

  explicit DisplayServer(Kind kind);  // returns once clients can connect; throws if the server does not start
  DisplayServer(const DisplayServer&) = delete;
  DisplayServer& operator=(const DisplayServer&) = delete;
  ~DisplayServer();

  // The variables that lead a client to this server.
  const Environment& environment() const { return environment_; }

 private:
  void startXvfb();
  void startWeston();

  ScratchFolder runtimeFolder_;
  std::optional<Process> server_;
  Environment environment_;
};

}  // namespace vkreel::test
