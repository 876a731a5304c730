# `vkreel diff`, on runs of a small game into which changes are planted.

find_package(nlohmann_json REQUIRED)

add_executable(vkreel_game game.cpp)
target_link_libraries(vkreel_game PRIVATE vkreel_device_harness)
set_target_properties(vkreel_game PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

add_executable(diff_tests clear_values_test.cpp devices_test.cpp phrases_test.cpp traces_test.cpp)
target_link_libraries(diff_tests PRIVATE
  vkreel_diff vkreel_test_support nlohmann_json::nlohmann_json GTest::gmock GTest::gtest_main)
target_compile_options(diff_tests PRIVATE -O0)
add_dependencies(diff_tests vkreel vkreel_layer vkreel_softdevice vkreel_game)
gtest_discover_tests(diff_tests DISCOVERY_MODE PRE_TEST)
