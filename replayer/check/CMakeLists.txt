# The rules that depend on the contents of memory, from a replay on the software device: `vkreel check`.

add_library(vkreel_check STATIC
  checked_replay.cpp
  command_notes.cpp
  device_rules.cpp
  explain.cpp
  findings.cpp
  report.cpp)
target_link_libraries(vkreel_check PUBLIC vkreel_listing PRIVATE vkreel_playback)
