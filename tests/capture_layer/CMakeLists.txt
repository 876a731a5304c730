add_executable(layer_tests
  handle_map_test.cpp
  library_test.cpp
  loader_interface_test.cpp
  memory_model_test.cpp
  memory_tracker_test.cpp
  page_watch_test.cpp)
target_link_libraries(layer_tests PRIVATE vkreel_layer_parts vkreel_test_support GTest::gmock GTest::gtest_main)
target_compile_options(layer_tests PRIVATE -O1)
add_dependencies(layer_tests vkreel_layer)
gtest_discover_tests(layer_tests DISCOVERY_MODE PRE_TEST)
