# The Vulkan program that `./run bench` captures.

add_executable(vkreel_bench_load load.cpp)
target_link_libraries(vkreel_bench_load PRIVATE vkreel_scenario_framework)
set_target_properties(vkreel_bench_load PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
