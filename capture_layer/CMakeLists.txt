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

configure_file(VkLayer_vkreel_capture.json ${VKREEL_LAYER_DIR}/VkLayer_vkreel_capture.json COPYONLY)
configure_file(include/vkreel_capture.h ${PROJECT_BINARY_DIR}/include/vkreel_capture.h COPYONLY)
