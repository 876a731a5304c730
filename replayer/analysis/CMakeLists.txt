# What a frame's draws did, from a replay on the software device: `vkreel draws`, `vkreel pixel` and the inspector.

find_package(SPIRV-Tools REQUIRED)
find_package(spirv_cross_core CONFIG REQUIRED)
find_package(spirv_cross_glsl CONFIG REQUIRED)

add_library(vkreel_analysis STATIC
  analysis.cpp
  draw_details.cpp
  draw_report.cpp
  export.cpp
  export_csv.cpp
  export_gltf.cpp
  fates.cpp
  frame.cpp
  objects.cpp
  observed_replay.cpp
  pipeline_view.cpp
  pixel_report.cpp
  property.cpp
  reflection.cpp
  shader_text.cpp
  shape.cpp
  state_report.cpp
  summary.cpp
  thumbnails.cpp)
target_link_libraries(vkreel_analysis
  PUBLIC vkreel_listing
  PRIVATE vkreel_playback vkreel_system spirv-cross-glsl spirv-cross-core SPIRV-Tools-static)
