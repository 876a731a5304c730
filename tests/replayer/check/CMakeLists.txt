# `vkreel check`, on programs that break one rule each, and on their valid twins.

find_package(nlohmann_json REQUIRED)

add_executable(check_tests
  ../analysis/captured_scenes.cpp
  command_test.cpp
  draw_rules_test.cpp
  shader_rules_test.cpp
  twins.cpp)
target_compile_definitions(check_tests PRIVATE VKREEL_VALID_USAGE="${VKREEL_VULKAN_REGISTRY}/validusage.json")
target_link_libraries(check_tests PRIVATE
  vkreel_device_harness nlohmann_json::nlohmann_json GTest::gmock GTest::gtest_main)
add_dependencies(check_tests product)
gtest_discover_tests(check_tests DISCOVERY_MODE PRE_TEST)
