# Comparing pictures, and reporting on them: what `vkreel diff` and `vkreel test` share.

find_package(PNG REQUIRED)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page/report.css page/report.js)
file(READ page/report.css style)
file(READ page/report.js script)
configure_file(page/assets.h.in generated/page_assets.h @ONLY)

add_library(vkreel_compare STATIC
  figure.cpp
  markup.cpp
  measures.cpp
  overlays.cpp
  picture.cpp
  png_reader.cpp
  report.cpp
  tolerance.cpp)
target_include_directories(vkreel_compare PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(vkreel_compare PUBLIC vkreel_listing vkreel_system PRIVATE PNG::PNG)
