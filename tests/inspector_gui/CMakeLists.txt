# The real window, driven by Qt Test's mouse and keyboard on a private X server.

find_package(Qt6 REQUIRED COMPONENTS Test Widgets)

add_executable(inspector_tests comparison_test.cpp inspector_fixture.cpp trouble_test.cpp window_test.cpp)
target_link_libraries(inspector_tests PRIVATE vkreel_inspector_window vkreel_test_support Qt6::Test GTest::gmock GTest::gtest_main)
target_compile_options(inspector_tests PRIVATE -O0)
add_dependencies(inspector_tests product vkreel_bench_load vkreel_game vkreel_showcase)
gtest_discover_tests(inspector_tests DISCOVERY_MODE PRE_TEST ${sanitizer_filter})
