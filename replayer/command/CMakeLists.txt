# The vkreel command.

find_package(CLI11 REQUIRED)

add_executable(vkreel
  analysis_commands.cpp
  capture_command.cpp
  console.cpp
  crash_report.cpp
  layer_environment.cpp
  listing_commands.cpp
  main.cpp
  playback_commands.cpp
  program_runner.cpp
  run_command.cpp)
target_link_libraries(vkreel PRIVATE vkreel_analysis vkreel_environment vkreel_listing vkreel_playback CLI11::CLI11)
# Parsing a few words needs no speed, and CLI11 is slow to optimise.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)
