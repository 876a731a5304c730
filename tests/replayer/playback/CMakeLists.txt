add_executable(playback_tests
  handle_table_test.cpp
  memory_test.cpp
  read_ahead_test.cpp
  translation_test.cpp)
target_link_libraries(playback_tests PRIVATE vkreel_playback vkreel_test_support GTest::gmock GTest::gtest_main)
target_compile_options(playback_tests PRIVATE -O0)
gtest_discover_tests(playback_tests DISCOVERY_MODE PRE_TEST)
