# What `vkreel info` and `vkreel dump` say about a trace.

find_package(Protobuf REQUIRED)

add_library(vkreel_listing STATIC
  call_list.cpp
  call_printer.cpp
  dump.cpp
  info.cpp
  message_meter.cpp
  trace_schema.cpp)
target_link_libraries(vkreel_listing
  PUBLIC vkreel_format vkreel_playback vkreel_text
  PRIVATE protobuf::libprotobuf)
