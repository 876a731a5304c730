# All but the entry points, so that tests can link the parts.
add_library(vkreel_layer_parts STATIC
  call.cpp
  cut/cutter.cpp
  cut/device_source.cpp
  cut/frame_count.cpp
  cut/schedule.cpp
  hooks/addresses.cpp
  hooks/command_buffers.cpp
  hooks/extensions.cpp
  hooks/facts.cpp
  hooks/host_commands.cpp
  hooks/lifetime.cpp
  hooks/memory.cpp
  hooks/names.cpp
  hooks/present.cpp
  hooks/resources.cpp
  hooks/synchronization.cpp
  hooks/waits.cpp
  memory/host_import.cpp
  memory/linked_devices.cpp
  memory/memory_tracker.cpp
  memory/page_kernel.cpp
  memory/page_watch.cpp
  memory/segments.cpp
  memory/tracked_memory.cpp
  memory/write_batch.cpp
  message.cpp
  objects.cpp
  output.cpp
  recorder.cpp
  trigger/command_socket.cpp
  trigger/hotkey.cpp
  trigger/own_descriptors.cpp
  trigger/program_windows.cpp
  trigger/triggers.cpp
  trigger/x11_keyboard.cpp
  unknown_commands.cpp)
target_link_libraries(vkreel_layer_parts PUBLIC vkreel_snapshot PRIVATE ${CMAKE_DL_LIBS})

add_library(vkreel_layer MODULE entry_points.cpp process.cpp)
set_target_properties(vkreel_layer PROPERTIES
  OUTPUT_NAME VkLayer_vkreel_capture
  LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_link_libraries(vkreel_layer PRIVATE vkreel_layer_parts)
# Games bring their own libstdc++ and zstd, so the layer neither needs nor exports any. It is never unloaded, because
# one trace covers all of a process's instances.
target_link_options(vkreel_layer PRIVATE
  -static-libstdc++ -static-libgcc
  -Xlinker --version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map
  LINKER:-z,nodelete LINKER:--as-needed)

# The two manifests give one name, and each process's loader passes over that of the other width.
function(add_layer_manifest name folder bits)
  configure_file(VkLayer_vkreel_capture.json.in ${VKREEL_LAYER_DIR}/${name}.json @ONLY)
endfunction()

add_layer_manifest(VkLayer_vkreel_capture lib 64)
if(VKREEL_HAS_LAYER32)
  vkreel_add_32bit_twin(vkreel_layer_parts)
  vkreel_add_32bit_twin(vkreel_layer)
  set_target_properties(vkreel_layer32 PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib32)
  add_layer_manifest(VkLayer_vkreel_capture32 lib32 32)
else()
  file(REMOVE ${VKREEL_LAYER_DIR}/VkLayer_vkreel_capture32.json)
endif()
configure_file(include/vkreel_capture.h ${PROJECT_BINARY_DIR}/include/vkreel_capture.h COPYONLY)
