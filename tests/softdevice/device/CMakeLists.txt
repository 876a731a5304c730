# Black-box tests of the software device, through plain Vulkan. A result is compared with lavapipe's, or with the
# specification's equations. VKREEL_TEST_MANIFEST=FILE runs them on another driver, which is how a tolerance is checked.

find_package(glslang CONFIG REQUIRED)
# glslang only names these, and without their targets they are linked in the wrong order on Debian 13.
find_package(SPIRV-Tools REQUIRED)
find_package(SPIRV-Tools-opt REQUIRED)
find_package(X11 REQUIRED)
find_library(VKREEL_VULKAN_LOADER vulkan REQUIRED)

add_library(vkreel_device_harness STATIC
  harness/compressed.cpp
  harness/compute.cpp
  harness/evaluate.cpp
  harness/everything.cpp
  harness/glsl.cpp
  harness/gpu.cpp
  harness/pipeline.cpp
  harness/random.cpp
  harness/random_shader.cpp
  harness/resources.cpp
  harness/sampling_model.cpp
  harness/scene.cpp
  harness/swapchain.cpp
  harness/texel_format.cpp
  harness/texels.cpp)
target_link_libraries(vkreel_device_harness
  PUBLIC vkreel_vulkan_headers vkreel_test_support GTest::gtest ${VKREEL_VULKAN_LOADER}
  PRIVATE glslang::SPIRV glslang::glslang glslang::glslang-default-resource-limits)

# The time goes into the drivers, so the tests are compiled quickly rather than well; only the loops over texels are
# optimised.
target_compile_options(vkreel_device_harness PUBLIC -O0)
set_source_files_properties(harness/texel_format.cpp harness/texels.cpp
  PROPERTIES COMPILE_OPTIONS -O1)
# glslang has no run-time type information for a sanitizer to check.
set_source_files_properties(harness/glsl.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=vptr)

add_executable(vkreel_device_test
  assembly_test.cpp
  bad_shader_test.cpp
  blend_test.cpp
  bounds_test.cpp
  captured_test.cpp
  cluster_test.cpp
  compute_test.cpp
  depth_stencil_test.cpp
  derivative_test.cpp
  descriptor_test.cpp
  determinism_test.cpp
  device_address_test.cpp
  draw_commands_test.cpp
  driver_test.cpp
  dynamic_rendering_test.cpp
  extension_test.cpp
  format_test.cpp
  generated_commands_test.cpp
  geometry_stages_test.cpp
  later_formats_test.cpp
  lifetime_test.cpp
  loader_interface_test.cpp
  math_test.cpp
  mesh_test.cpp
  multisample_test.cpp
  points_and_lines_test.cpp
  present_test.cpp
  queue_test.cpp
  render_pass_test.cpp
  sampling_test.cpp
  shader_test.cpp
  topology_test.cpp
  transfer_test.cpp
  triangle_test.cpp
  wide_types_test.cpp)
target_link_libraries(vkreel_device_test PRIVATE vkreel_device_harness GTest::gtest_main X11::X11 X11::X11_xcb)
add_dependencies(vkreel_device_test vkreel vkreel_layer vkreel_softdevice)
gtest_discover_tests(vkreel_device_test DISCOVERY_MODE PRE_TEST)
