add_library(vkreel_trim STATIC
  accesses.cpp
  bound_state.cpp
  call_decoder.cpp
  command_edits.cpp
  content_use.cpp
  cut.cpp
  draw_choice.cpp
  draw_cut.cpp
  frame_work.cpp
  loop.cpp
  nameless_file.cpp
  new_trace.cpp
  object_table.cpp
  prune.cpp
  range_set.cpp
  replay_source.cpp
  resources.cpp
  selection.cpp
  split_trace.cpp
  survey.cpp)
target_link_libraries(vkreel_trim PUBLIC vkreel_playback PRIVATE vkreel_analysis fmt::fmt)
