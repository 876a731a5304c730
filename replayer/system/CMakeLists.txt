# Files and child processes, for every part of the replayer.

add_library(vkreel_system STATIC child_process.cpp files.cpp)
target_link_libraries(vkreel_system PUBLIC vkreel_format PRIVATE fmt::fmt)
