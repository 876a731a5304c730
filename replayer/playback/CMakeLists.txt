find_library(XCB_LIBRARY xcb REQUIRED)

add_library(vkreel_playback STATIC
  device.cpp
  device_request.cpp
  devices.cpp
  fitness.cpp
  handle_table.cpp
  held_submits.cpp
  hooks/descriptors.cpp
  hooks/events.cpp
  hooks/generated_commands.cpp
  hooks/lifetime.cpp
  hooks/memory.cpp
  hooks/pipelines.cpp
  hooks/policy.cpp
  hooks/sparse.cpp
  hooks/submits.cpp
  hooks/swapchains.cpp
  hooks/waits.cpp
  host_signals.cpp
  instance.cpp
  kept_devices.cpp
  loader.cpp
  memory/address_holder.cpp
  memory/address_map.cpp
  memory/allocation.cpp
  memory/image_heap.cpp
  memory/placement.cpp
  memory/preprocess_buffers.cpp
  memory/relocations.cpp
  memory/resource.cpp
  memory/virtual_memory.cpp
  player.cpp
  present/side_signals.cpp
  present/virtual_swapchain.cpp
  present/window.cpp
  present/window_view.cpp
  queue_map.cpp
  read_ahead.cpp
  replay.cpp
  report.cpp
  restorer.cpp
  spare_pools.cpp
  step.cpp)
target_link_libraries(vkreel_playback
  PUBLIC vkreel_format vkreel_requirements vkreel_snapshot
  PRIVATE fmt::fmt ${XCB_LIBRARY} ${CMAKE_DL_LIBS})
