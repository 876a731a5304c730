# `vkreel test`, on small captures of vkcube.

find_package(nlohmann_json REQUIRED)

add_executable(suite_tests
  ../command/command_fixture.cpp
  config_test.cpp
  shards_test.cpp
  suite_test.cpp)
target_link_libraries(suite_tests PRIVATE
  vkreel_suite vkreel_test_support nlohmann_json::nlohmann_json GTest::gmock GTest::gtest_main)
target_compile_options(suite_tests PRIVATE -O0)
add_dependencies(suite_tests vkreel vkreel_layer vkreel_softdevice vkreel_scenarios)
gtest_discover_tests(suite_tests DISCOVERY_MODE PRE_TEST)
