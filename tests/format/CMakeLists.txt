find_package(Protobuf REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

add_executable(format_tests
  blob_cache_test.cpp
  container_test.cpp
  damage_test.cpp
  decoder_test.cpp
  frame_range_test.cpp
  ignored_test.cpp
  images_test.cpp
  large_chunks_test.cpp
  numbering_test.cpp
  other_tools_test.cpp
  pixel_filter_test.cpp
  property_test.cpp
  repair_test.cpp
  shapes_test.cpp
  snapshot_test.cpp
  support/filler.cpp
  support/leaves.cpp
  support/reflection.cpp
  support/trace_fixture.cpp)
target_link_libraries(format_tests PRIVATE vkreel_snapshot vkreel_test_support protobuf::libprotobuf GTest::gtest_main)
# The time goes into compiling these files, not into running them.
target_compile_options(format_tests PRIVATE -Og)
set_property(SOURCE other_tools_test.cpp PROPERTY COMPILE_DEFINITIONS
  VKREEL_EXAMPLES_DIR="${PROJECT_SOURCE_DIR}/docs/examples")
gtest_discover_tests(format_tests DISCOVERY_MODE PRE_TEST)

add_test(NAME Registry.SchemaMatchesVkXmlAndSurvivesChangesToIt
  COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/registry_test.py
          ${VKREEL_VULKAN_ROOT} ${VKREEL_DATA_DIR}/vkreel.proto)
add_test(NAME Registry.GeneratorsFollowALaterLayout
  COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/registry_layout_test.py
          ${VKREEL_VULKAN_REGISTRY} ${PROJECT_BINARY_DIR} ${SPIRV_GRAMMAR})
