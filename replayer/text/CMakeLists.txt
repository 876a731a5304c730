# Text that is fit for a terminal, for JSON or for a shell.

add_library(vkreel_text STATIC text.cpp value_writer.cpp)
target_link_libraries(vkreel_text PUBLIC vkreel_format fmt::fmt)
