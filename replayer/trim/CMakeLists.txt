add_library(vkreel_trim STATIC
  accesses.cpp
  content_use.cpp
  cut.cpp
  loop.cpp
  new_trace.cpp
  object_table.cpp
  prune.cpp
  range_set.cpp
  replay_source.cpp
  resources.cpp
  survey.cpp)
target_link_libraries(vkreel_trim PUBLIC vkreel_playback PRIVATE fmt::fmt)
