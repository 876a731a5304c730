# `vkreel draws` and `vkreel pixel`, on traces of scenes whose results the specification's equations give.

find_package(nlohmann_json REQUIRED)
find_library(VKREEL_TINYGLTF tinygltf REQUIRED)

add_executable(vkreel_showcase showcase.cpp)
set_target_properties(vkreel_showcase PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

add_executable(analysis_tests
  assembly_test.cpp
  captured_scenes.cpp
  commands_test.cpp
  export_test.cpp
  fates_test.cpp
  frame_test.cpp
  pixel_test.cpp
  stages_test.cpp
  state_test.cpp)
target_link_libraries(analysis_tests PRIVATE
  vkreel_analysis vkreel_environment nlohmann_json::nlohmann_json ${VKREEL_TINYGLTF} GTest::gmock GTest::gtest_main)
add_dependencies(analysis_tests product vkreel_device_test vkreel_showcase)
gtest_discover_tests(analysis_tests DISCOVERY_MODE PRE_TEST)

foreach(target vkreel_showcase analysis_tests)
  target_link_libraries(${target} PRIVATE vkreel_device_harness)
endforeach()
