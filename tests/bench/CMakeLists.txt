# The Vulkan program that `./run bench` captures, and the programs that time devices and the inspector.

add_executable(vkreel_bench_load load.cpp)
target_link_libraries(vkreel_bench_load PRIVATE vkreel_scenario_framework)
set_target_properties(vkreel_bench_load PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

add_library(vkreel_bench_idle_driver MODULE idle_driver.cpp)
target_link_libraries(vkreel_bench_idle_driver PRIVATE vkreel_vulkan_headers ${CMAKE_DL_LIBS})
target_compile_definitions(vkreel_bench_idle_driver PRIVATE VKREEL_SOFT_DEVICE="$<TARGET_FILE:vkreel_softdevice>")
set_target_properties(vkreel_bench_idle_driver PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
configure_file(idle_driver.json idle_driver.json COPYONLY)
add_dependencies(vkreel_bench_load vkreel_bench_idle_driver)

add_subdirectory(scenes)
add_executable(vkreel_bench_spans spans.cpp)
target_link_libraries(vkreel_bench_spans PRIVATE vkreel_playback)
set_target_properties(vkreel_bench_spans PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

if(VKREEL_BUILD_INSPECTOR)
  find_package(Qt6 REQUIRED COMPONENTS Test Widgets)
  # It stays in bin/, from where the software device is found.
  add_executable(vkreel_bench_inspector inspector.cpp)
  target_link_libraries(vkreel_bench_inspector PRIVATE vkreel_inspector_window Qt6::Test)
  target_compile_options(vkreel_bench_inspector PRIVATE -O0)
endif()
