add_library(vkreel_trim STATIC
  cut.cpp
  new_trace.cpp
  replay_source.cpp)
target_link_libraries(vkreel_trim PUBLIC vkreel_playback PRIVATE fmt::fmt)
