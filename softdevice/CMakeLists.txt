# The software device: a Vulkan driver, and the manifest through which the loader finds it.

add_subdirectory(texture/blocks)

# LLVM's own package file needs a C compiler and several unrelated packages, and only these two things are wanted.
find_path(VKREEL_LLVM_INCLUDE_DIR llvm/ExecutionEngine/Orc/LLJIT.h PATHS /usr/lib/llvm-19/include REQUIRED NO_DEFAULT_PATH)
find_library(VKREEL_LLVM_LIBRARY LLVM-19 HINTS /usr/lib/llvm-19/lib REQUIRED)
find_package(SPIRV-Tools REQUIRED)
find_package(SPIRV-Tools-opt REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
find_package(PkgConfig REQUIRED)
pkg_check_modules(VKREEL_SOFT_X11 REQUIRED IMPORTED_TARGET xcb xcb-shm x11-xcb)

set(generated entry_points.h entry_points.inc features.inc formats.inc core_properties.inc device_extensions.inc
  instance_extensions.inc)
list(TRANSFORM generated PREPEND ${CMAKE_CURRENT_BINARY_DIR}/generated/)
add_custom_command(
  OUTPUT ${generated}
  COMMAND Python3::Interpreter generator/generate.py ${VKREEL_VULKAN_REGISTRY}/vk.xml api/extensions.txt api/features.txt
          ${CMAKE_CURRENT_BINARY_DIR}/generated
  DEPENDS generator/generate.py api/extensions.txt api/features.txt ${VKREEL_VULKAN_REGISTRY}/vk.xml
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  COMMENT "Generating the software device's tables")

# All but the exported functions, so that unit tests can link it too.
add_library(vkreel_soft_core STATIC
  ${generated}
  api/bind_commands.cpp
  api/command_buffer.cpp
  api/descriptor_updates.cpp
  api/descriptors.cpp
  api/device.cpp
  api/draw_commands.cpp
  api/dynamic_state.cpp
  api/features.cpp
  api/format_properties.cpp
  api/generated_commands.cpp
  api/host_copies.cpp
  api/images.cpp
  api/later_properties.cpp
  api/memory.cpp
  api/ownership.cpp
  api/padded_rows.cpp
  api/pass_commands.cpp
  api/pipeline.cpp
  api/pipeline_state.cpp
  api/private_data.cpp
  api/profile.cpp
  api/properties.cpp
  api/queries.cpp
  api/render_pass.cpp
  api/samplers.cpp
  api/shader_objects.cpp
  api/surface.cpp
  api/swapchain.cpp
  api/synchronization.cpp
  api/transfer_commands.cpp
  api/x11_window.cpp
  checking/checker.cpp
  checking/checker_shaders.cpp
  checking/lifetimes.cpp
  common/charge.cpp
  common/error.cpp
  common/settings.cpp
  geometry/assembly.cpp
  geometry/clipper.cpp
  geometry/geometry_shading.cpp
  geometry/linkage.cpp
  geometry/mesh_shading.cpp
  geometry/stage_context.cpp
  geometry/stages.cpp
  geometry/tessellation.cpp
  geometry/tessellator.cpp
  geometry/topology.cpp
  geometry/transform_feedback.cpp
  geometry/vertex_layout.cpp
  geometry/vertex_routine.cpp
  observation/collector.cpp
  observation/device_observer.cpp
  observation/draw_state.cpp
  observation/images.cpp
  observation/journal.cpp
  observation/judge.cpp
  observation/observed_draw.cpp
  observation/pixel_watch.cpp
  observation/revisit.cpp
  observation/work_log.cpp
  queue/bound_state.cpp
  queue/executor.cpp
  queue/executor_draws.cpp
  queue/graphics_state.cpp
  queue/open_queries.cpp
  queue/pass_instance.cpp
  queue/queue.cpp
  queue/signals.cpp
  queue/thread_pool.cpp
  queue/watchdog.cpp
  queue/work_meter.cpp
  raster/binner.cpp
  raster/blend.cpp
  raster/chunk_list.cpp
  raster/depth_stencil.cpp
  raster/fragment_operations.cpp
  raster/fragment_report.cpp
  raster/fragment_routine.cpp
  raster/interpolator.cpp
  raster/lines.cpp
  raster/renderer.cpp
  raster/setup.cpp
  raster/tile.cpp
  raster/tile_renderer.cpp
  shader/address_space.cpp
  shader/block_tree.cpp
  shader/core_operations.cpp
  shader/fault_log.cpp
  shader/glsl_operations.cpp
  shader/interface.cpp
  shader/invocations.cpp
  shader/jit/backend.cpp
  shader/jit/canonical_nan.cpp
  shader/jit/disk_cache.cpp
  shader/jit/function.cpp
  shader/jit/math.cpp
  shader/jit/opaque_masks.cpp
  shader/jit/routine.cpp
  shader/jit/scattered.cpp
  shader/jit/value.cpp
  shader/jit/wide_masks.cpp
  shader/memory_layout.cpp
  shader/module.cpp
  shader/prepare.cpp
  shader/rewrite.cpp
  shader/scalars.cpp
  shader/shader.cpp
  shader/stage.cpp
  shader/support.cpp
  shader/translate_checks.cpp
  shader/translate_control.cpp
  shader/translate_images.cpp
  shader/translate_memory.cpp
  shader/translate_pointers.cpp
  shader/translate_subgroups.cpp
  shader/translator.cpp
  shader/workgroup.cpp
  texture/cube_map.cpp
  texture/format.cpp
  texture/image_layout.cpp
  texture/image_operation.cpp
  texture/image_routines.cpp
  texture/sampler.cpp
  texture/texel_codec.cpp
  texture/texel_filter.cpp
  texture/transfer.cpp
  texture/ycbcr.cpp)
target_include_directories(vkreel_soft_core PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_include_directories(vkreel_soft_core SYSTEM PRIVATE ${VKREEL_LLVM_INCLUDE_DIR})
target_compile_definitions(vkreel_soft_core PUBLIC VK_NO_PROTOTYPES)
set_source_files_properties(api/later_properties.cpp PROPERTIES COMPILE_DEFINITIONS VKREEL_VERSION="${PROJECT_VERSION}")
set_source_files_properties(shader/module.cpp PROPERTIES COMPILE_DEFINITIONS SPV_ENABLE_UTILITY_CODE)
# A fused multiply-add would round differently on the CPUs that have one.
target_compile_options(vkreel_soft_core PRIVATE -ffp-contract=off -fno-math-errno)
target_link_libraries(vkreel_soft_core
  PUBLIC vkreel_soft_blocks vkreel_vulkan_headers Threads::Threads
  PRIVATE ${VKREEL_LLVM_LIBRARY} SPIRV-Tools-opt PkgConfig::VKREEL_SOFT_X11)

add_library(vkreel_softdevice MODULE api/icd.cpp)
target_link_libraries(vkreel_softdevice PRIVATE vkreel_soft_core)
# The loader unloads drivers freely, and LLVM cannot be loaded twice in one process: hence nodelete.
target_link_options(vkreel_softdevice PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/api/exports.map LINKER:-z,defs LINKER:-z,nodelete)
configure_file(api/vkreel_icd.json ${VKREEL_DATA_DIR}/vkreel_icd.json COPYONLY)
