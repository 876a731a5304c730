# The measures against their equations, and the report in headless Chromium.

find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)

add_executable(compare_tests
  browser.cpp
  measures_test.cpp
  report_test.cpp)
target_link_libraries(compare_tests PRIVATE
  vkreel_compare vkreel_test_support nlohmann_json::nlohmann_json PNG::PNG GTest::gmock GTest::gtest_main)
target_compile_options(compare_tests PRIVATE -O0)
gtest_discover_tests(compare_tests DISCOVERY_MODE PRE_TEST)
