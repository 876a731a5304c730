# Small Vulkan programs that check their own results. `vkreel_scenarios` lists them, `vkreel_scenarios NAME` runs one.

# They stay out of bin/ and lib/, which hold the product.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
set(shader_dir ${CMAKE_CURRENT_BINARY_DIR}/shaders)
set(generated_dir ${CMAKE_CURRENT_BINARY_DIR}/generated)
set(quirks_dir ${CMAKE_CURRENT_BINARY_DIR}/quirks_layer)
file(MAKE_DIRECTORY ${shader_dir} ${generated_dir})

find_library(VULKAN_LOADER vulkan REQUIRED)
find_program(GLSLANG_VALIDATOR glslangValidator REQUIRED)
find_program(WAYLAND_SCANNER wayland-scanner REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(WindowSystems REQUIRED IMPORTED_TARGET x11 xcb wayland-client)
pkg_get_variable(wayland_protocols wayland-protocols pkgdatadir)

foreach(shader cell.mesh cell.task cell.vert feedback.vert flat.frag follow_address.comp gather.comp point.vert
    linked_cell.mesh ray_query.comp scramble.comp triangle.vert)
  add_custom_command(OUTPUT ${shader_dir}/${shader}.spv
    COMMAND ${GLSLANG_VALIDATOR} --quiet --target-env vulkan1.2 -o ${shader_dir}/${shader}.spv
      ${CMAKE_CURRENT_SOURCE_DIR}/shaders/${shader}
    DEPENDS shaders/${shader} shaders/cell.glsl)
  list(APPEND spirv ${shader_dir}/${shader}.spv)
endforeach()
add_custom_target(vkreel_scenario_shaders DEPENDS ${spirv})

set(xdg_shell ${wayland_protocols}/stable/xdg-shell/xdg-shell.xml)
add_custom_command(OUTPUT ${generated_dir}/xdg_shell.h ${generated_dir}/xdg_shell_tables.inc
  COMMAND ${WAYLAND_SCANNER} client-header ${xdg_shell} ${generated_dir}/xdg_shell.h
  COMMAND ${WAYLAND_SCANNER} private-code ${xdg_shell} ${generated_dir}/xdg_shell_tables.inc
  DEPENDS ${xdg_shell})

add_library(quirks_layer MODULE
  quirks_layer/layer.cpp
  quirks_layer/non_coherent_memory.cpp
  quirks_layer/opaque_extensions.cpp
  quirks_layer/same_swapchain_images.cpp
  quirks_layer/shared_semaphore.cpp)
target_link_libraries(quirks_layer PRIVATE vkreel_vulkan_headers)

function(add_quirks_manifest target bits)
  configure_file(quirks_layer/manifest.json.in ${target}.json.in @ONLY)
  file(GENERATE OUTPUT ${quirks_dir}/${target}.json INPUT ${CMAKE_CURRENT_BINARY_DIR}/${target}.json.in)
endfunction()
add_quirks_manifest(quirks_layer 64)

add_library(vkreel_scenario_framework STATIC
  framework/canvas.cpp
  framework/checks.cpp
  framework/commands.cpp
  framework/gpu.cpp
  framework/main.cpp
  framework/pipelines.cpp
  framework/resources.cpp
  framework/scrambler.cpp
  framework/screen.cpp
  framework/swapchain.cpp
  framework/traps.cpp
  framework/words.cpp)
# The linker takes this main() only for a program that has none.
set_source_files_properties(framework/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(vkreel_scenario_framework PRIVATE
  VKREEL_SHADER_DIR="${shader_dir}" VKREEL_QUIRKS_LAYER_DIR="${quirks_dir}")
target_link_libraries(vkreel_scenario_framework PUBLIC vkreel_vulkan_headers ${VULKAN_LOADER} Threads::Threads)
add_dependencies(vkreel_scenario_framework vkreel_scenario_shaders quirks_layer)

add_executable(vkreel_scenarios
  scenarios/descriptors.cpp
  scenarios/device_addresses.cpp
  scenarios/device_writes.cpp
  scenarios/drawing_features.cpp
  scenarios/driver_data.cpp
  scenarios/feature_objects.cpp
  scenarios/gatherer.cpp
  scenarios/host_synchronisation.cpp
  scenarios/host_writes.cpp
  scenarios/idle_calls.cpp
  scenarios/invalid_usage.cpp
  scenarios/memory_lifetimes.cpp
  scenarios/mid_run_contents.cpp
  scenarios/mid_run_objects.cpp
  scenarios/mid_run_signals.cpp
  scenarios/mid_run_threads.cpp
  scenarios/object_names.cpp
  scenarios/offscreen.cpp
  scenarios/other_devices.cpp
  scenarios/other_drivers.cpp
  scenarios/other_memory.cpp
  scenarios/parameters.cpp
  scenarios/pipeline_state.cpp
  scenarios/processes.cpp
  scenarios/sparse.cpp
  scenarios/threads.cpp
  scenarios/triangle.cpp
  scenarios/wayland_window.cpp
  scenarios/widths.cpp
  scenarios/x11_windows.cpp
  ${generated_dir}/xdg_shell.h)
target_include_directories(vkreel_scenarios SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
# The scenarios spend their time in the driver, and compile in half the time without optimisation.
target_compile_options(vkreel_scenarios PRIVATE -O0)
target_link_libraries(vkreel_scenarios PRIVATE vkreel_scenario_framework PkgConfig::WindowSystems)

if(VKREEL_HAS_LAYER32)
  execute_process(COMMAND bash "${PROJECT_SOURCE_DIR}/cmake/scripts/deps.sh" "${VKREEL_DEPS_DIR}" driver32
    COMMAND_ERROR_IS_FATAL ANY)
  set(driver32 ${VKREEL_DEPS_DIR}/driver32/lib)
  set(VKREEL_32BIT_libvulkan ${driver32}/libvulkan.so.1)
  set(VKREEL_32BIT_PkgConfig__WindowSystems
    ${driver32}/libX11.so.6 ${driver32}/libxcb.so.1 ${driver32}/libwayland-client.so.0)
  foreach(target quirks_layer vkreel_scenario_framework vkreel_scenarios)
    vkreel_add_32bit_twin(${target})
  endforeach()
  target_include_directories(vkreel_scenarios32 SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
  add_quirks_manifest(quirks_layer32 32)
  add_dependencies(vkreel_scenarios32 quirks_layer32)
  # Unlike a RUNPATH, an RPATH also serves the libraries that the driver needs.
  target_link_options(vkreel_scenarios32 PRIVATE LINKER:--disable-new-dtags)
endif()

add_executable(vkreel_own_libraries own_libraries.cpp)
target_link_libraries(vkreel_own_libraries PRIVATE vkreel_scenario_framework ${CMAKE_DL_LIBS})
target_link_options(vkreel_own_libraries PRIVATE -static-libstdc++ -rdynamic)

add_executable(vkreel_long_run eventful_run.cpp long_run.cpp)
target_compile_options(vkreel_long_run PRIVATE -O0)
target_link_libraries(vkreel_long_run PRIVATE vkreel_scenario_framework PkgConfig::WindowSystems)

add_library(other_user MODULE other_user.cpp)
