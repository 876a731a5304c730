# Runs the programs of tests/programs under the built layer and command.

find_package(nlohmann_json REQUIRED)

add_executable(end_to_end_tests
  capture_fixture.cpp
  frame_numbers_test.cpp
  full_disk_test.cpp
  interrupted_test.cpp
  loop_test.cpp
  memory_test.cpp
  mid_run_test.cpp
  portability_test.cpp
  processes_test.cpp
  released_formats_test.cpp
  round_trip_test.cpp
  scenario_runs.cpp
  trigger_test.cpp
  validation_test.cpp)
set_target_properties(end_to_end_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(end_to_end_tests PRIVATE
  VKREEL_SCENARIOS_PROGRAM="$<TARGET_FILE:vkreel_scenarios>"
  VKREEL_RELEASED_DIR="${CMAKE_CURRENT_SOURCE_DIR}"
  VKREEL_OWN_LIBRARIES_PROGRAM="$<TARGET_FILE:vkreel_own_libraries>")
# The tests only wait for other processes, and compile much faster without optimisation.
target_compile_options(end_to_end_tests PRIVATE -O0)
target_link_libraries(end_to_end_tests PRIVATE vkreel_test_support nlohmann_json::nlohmann_json GTest::gmock_main)
add_dependencies(end_to_end_tests vkreel vkreel_layer vkreel_softdevice vkreel_scenarios vkreel_own_libraries vkreel_long_run
  other_user)
if(VKREEL_HAS_LAYER32)
  target_sources(end_to_end_tests PRIVATE widths_test.cpp)
  add_dependencies(end_to_end_tests vkreel_layer32 vkreel_scenarios32)
endif()
gtest_discover_tests(end_to_end_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES ${sanitizer_filter}
  PROPERTIES LABELS end_to_end)

# Debian's own Python, which has numpy and PIL.
add_test(NAME Killed.NoFrameIsLostInAnyPhase
  COMMAND /usr/bin/python3 -B -m tests.workloads --check killed --kills 10 --build-dir ${PROJECT_BINARY_DIR}
          --folder ${CMAKE_CURRENT_BINARY_DIR}/killed
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(Killed.NoFrameIsLostInAnyPhase PROPERTIES LABELS end_to_end)
