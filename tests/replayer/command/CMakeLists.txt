find_package(nlohmann_json REQUIRED)

add_executable(command_tests
  capture_test.cpp
  command_fixture.cpp
  dump_lines_test.cpp
  later_writer_test.cpp
  listing_test.cpp
  made_up_program.cpp
  objects_test.cpp
  playback_test.cpp
  program_runner_test.cpp
  real_trace_test.cpp
  soft_device_test.cpp
  terminal.cpp
  trace_builder.cpp
  usage_test.cpp
  waits_test.cpp)
target_link_libraries(command_tests PRIVATE
  vkreel_format vkreel_test_support nlohmann_json::nlohmann_json GTest::gmock GTest::gtest_main)
# The work is done by the command, so optimising the tests would only slow the build.
target_compile_options(command_tests PRIVATE -O0)
add_dependencies(command_tests vkreel vkreel_layer vkreel_softdevice quirks_layer vkreel_scenario_shaders)
gtest_discover_tests(command_tests DISCOVERY_MODE PRE_TEST ${sanitizer_filter})
