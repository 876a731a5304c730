# What `vkreel trim` leaves out. Pictures are held against those that the program presented.

find_package(nlohmann_json REQUIRED)

add_executable(trim_tests ../analysis/captured_scenes.cpp draws_test.cpp prune_test.cpp trim_fixture.cpp)
target_link_libraries(trim_tests PRIVATE
  vkreel_device_harness vkreel_trim nlohmann_json::nlohmann_json GTest::gmock GTest::gtest_main)
# The tests only wait for other processes, and compile much faster without optimisation.
target_compile_options(trim_tests PRIVATE -O0)
add_dependencies(trim_tests vkreel vkreel_layer vkreel_softdevice vkreel_game vkreel_scenarios)
gtest_discover_tests(trim_tests DISCOVERY_MODE PRE_TEST)
