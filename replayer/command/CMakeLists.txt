# The vkreel command.

find_package(CLI11 REQUIRED)

add_executable(vkreel
  capture_command.cpp
  console.cpp
  crash_report.cpp
  layer_environment.cpp
  listing_commands.cpp
  main.cpp
  playback_commands.cpp
  program_runner.cpp)
target_link_libraries(vkreel PRIVATE vkreel_listing CLI11::CLI11)
# Parsing a few words needs no speed, and optimising CLI11 doubles the time that it takes to compile.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)

if(TARGET vkreel_playback)
  target_link_libraries(vkreel PRIVATE vkreel_playback)
else()
  file(CONFIGURE OUTPUT no_playback.cpp CONTENT [[
#include "format/error.h"
#include "replayer/playback/devices.h"
#include "replayer/playback/replay.h"
namespace vkreel {
static Error missing() { return Error("this build has no playback library"); }
ReplayResult replay(const std::string&, const ReplayOptions&) { throw missing(); }
TracePosition currentReplayPosition() { return {}; }
std::vector<DeviceInfo> listDevices() { throw missing(); }
const DeviceInfo& chooseDevice(std::span<const DeviceInfo>, const std::string&) { throw missing(); }
}]])
  target_sources(vkreel PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/no_playback.cpp)
endif()
