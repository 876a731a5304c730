# What the suites share: child processes, scratch folders, screenshots, displays and paths.

set(VKREEL_DEPS_DIR ${PROJECT_BINARY_DIR}/deps CACHE PATH "Holds the manifests of the reference drivers and layers")
find_package(PNG REQUIRED)

add_library(vkreel_test_support STATIC display_server.cpp paths.cpp process.cpp scratch_folder.cpp screenshots.cpp)
target_link_libraries(vkreel_test_support PRIVATE PNG::PNG)
set_property(SOURCE paths.cpp PROPERTY COMPILE_DEFINITIONS
  VKREEL_BUILD_DIR="${PROJECT_BINARY_DIR}" VKREEL_DEPS_DIR="${VKREEL_DEPS_DIR}")
