# The vkreel command.

find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)

# Parsing a few words needs no speed, and CLI11 is slow to optimise.
add_library(vkreel_parsers OBJECT
  analysis_options.cpp
  capture_options.cpp
  check_options.cpp
  describe_options.cpp
  diff_options.cpp
  listing_options.cpp
  main.cpp
  options.cpp
  replay_options.cpp
  test_options.cpp
  trigger_options.cpp
  trim_options.cpp)
target_compile_options(vkreel_parsers PRIVATE -O0)
target_link_libraries(vkreel_parsers PRIVATE vkreel_compare CLI11::CLI11 nlohmann_json::nlohmann_json)

add_executable(vkreel
  analysis_commands.cpp
  capture_command.cpp
  check_command.cpp
  check_layer.cpp
  console.cpp
  crash_report.cpp
  cut_finisher.cpp
  cuts.cpp
  devices_command.cpp
  diff_command.cpp
  inspect_command.cpp
  layer_environment.cpp
  listing_commands.cpp
  program_runner.cpp
  replay_command.cpp
  run_command.cpp
  test_command.cpp
  trace_list.cpp
  trigger_command.cpp
  trim_command.cpp
  waiting_process.cpp)
target_link_libraries(vkreel PRIVATE
  vkreel_analysis
  vkreel_check
  vkreel_compare
  vkreel_diff
  vkreel_environment
  vkreel_listing
  vkreel_parsers
  vkreel_playback
  vkreel_suite
  vkreel_system
  vkreel_trim)

set(manual man/man1/vkreel.1 bash-completion/completions/vkreel zsh/vendor-completions/_vkreel
  fish/vendor_completions.d/vkreel.fish)
list(TRANSFORM manual PREPEND ${PROJECT_BINARY_DIR}/share/)
file(GLOB manual_sources CONFIGURE_DEPENDS manual/*.py)
add_custom_command(
  OUTPUT ${manual}
  COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/manual/generate_manual.py --program $<TARGET_FILE:vkreel>
          --version ${PROJECT_VERSION} --output ${PROJECT_BINARY_DIR}/share
  DEPENDS vkreel ${manual_sources}
  COMMENT "Generating the man page and the shells' completions"
  VERBATIM)
add_custom_target(vkreel_manual ALL DEPENDS ${manual})
