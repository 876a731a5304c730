# `vkreel diff`. probe/ reads what passes and dispatches wrote on any driver; the rest needs the software device.

find_package(nlohmann_json REQUIRED)

add_library(vkreel_diff STATIC
  alignment.cpp
  clear_values.cpp
  culprit.cpp
  data_findings.cpp
  device_diff.cpp
  draw_portrait.cpp
  frame_pairing.cpp
  frame_walk.cpp
  geometry_findings.cpp
  harvest.cpp
  inquiry.cpp
  json_report.cpp
  phrases.cpp
  pipeline_findings.cpp
  probe/attachments.cpp
  probe/child_replay.cpp
  probe/copy.cpp
  probe/prober.cpp
  probe/resources.cpp
  probe/storage.cpp
  sections.cpp
  shot.cpp
  side.cpp
  texel_layout.cpp
  text_report.cpp
  trace_diff.cpp)
target_link_libraries(vkreel_diff
  PUBLIC vkreel_compare
  PRIVATE vkreel_analysis vkreel_environment vkreel_playback nlohmann_json::nlohmann_json)
