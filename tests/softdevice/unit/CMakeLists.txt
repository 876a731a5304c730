# The parts of the software device that can be judged without Vulkan. tests/softdevice/device has the rest.

add_executable(vkreel_soft_unit_test jit_test.cpp structures_test.cpp)
target_link_libraries(vkreel_soft_unit_test PRIVATE vkreel_soft_core vkreel_test_support GTest::gtest_main)
gtest_discover_tests(vkreel_soft_unit_test DISCOVERY_MODE PRE_TEST)
