cmake_minimum_required(VERSION 3.25)
project(vkreel VERSION 0.1.0 LANGUAGES CXX)

option(VKREEL_BUILD_TESTS "Build the test suites, test programs and benchmarks" ON)
option(VKREEL_BUILD_INSPECTOR "Build the Qt inspector" ON)
option(VKREEL_WERROR "Treat compiler warnings as errors" OFF)

include(cmake/Toolchain.cmake)
include(cmake/VulkanHeaders.cmake)

add_subdirectory(format)
add_subdirectory(capture_layer)
add_subdirectory(replayer)
add_subdirectory(softdevice)
add_custom_target(product DEPENDS vkreel vkreel_layer vkreel_softdevice)
if(VKREEL_BUILD_INSPECTOR)
  add_subdirectory(inspector_gui)
  add_dependencies(product vkreel_inspector)
endif()

if(VKREEL_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
