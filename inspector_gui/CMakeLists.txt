# The inspector. It only shows what replayer/analysis and replayer/diff find.

find_package(Qt6 6.4 COMPONENTS Widgets)
if(NOT Qt6_FOUND)
  message(FATAL_ERROR "The inspector needs Qt 6.4 (on Debian: qt6-base-dev). -DVKREEL_BUILD_INSPECTOR=OFF leaves it out.")
endif()
find_package(nlohmann_json REQUIRED)

qt_wrap_cpp(moc document/document.h)
# All but main(), so that tests can drive the real window.
add_library(vkreel_inspector_window STATIC
  ${moc}
  comparison/comparison_window.cpp
  comparison/figure_view.cpp
  document/document.cpp
  document/thumbnail_source.cpp
  document/worker.cpp
  drawing/annotations.cpp
  drawing/camera.cpp
  drawing/canvas.cpp
  drawing/display.cpp
  drawing/mesh_picture.cpp
  events/arguments_panel.cpp
  events/call_panel.cpp
  events/event_panel.cpp
  events/timeline.cpp
  image/history_panel.cpp
  image/image_panel.cpp
  image/image_view.cpp
  primitives/mesh_view.cpp
  primitives/primitive_panel.cpp
  primitives/tables.cpp
  state/buffer_panel.cpp
  state/pipeline_panel.cpp
  state/shader_panel.cpp
  widgets/parts.cpp
  widgets/property_tree.cpp
  window/capture_dialog.cpp
  window/main_window.cpp
  window/menus.cpp
  window/theme.cpp)
target_link_libraries(vkreel_inspector_window
  PUBLIC vkreel_analysis vkreel_diff vkreel_environment Qt6::Widgets
  PRIVATE nlohmann_json::nlohmann_json)
target_compile_definitions(vkreel_inspector_window PUBLIC QT_NO_KEYWORDS)
# Parsing Qt's headers would take most of the time. Only the loops over pixels and primitives need optimising.
target_compile_options(vkreel_inspector_window PRIVATE -O0 -Wno-ignored-gch)
target_precompile_headers(vkreel_inspector_window PRIVATE <QtWidgets> <fmt/format.h>)
set_source_files_properties(
  comparison/figure_view.cpp drawing/display.cpp drawing/camera.cpp drawing/canvas.cpp drawing/mesh_picture.cpp
  PROPERTIES COMPILE_OPTIONS -O2 SKIP_PRECOMPILE_HEADERS ON)

add_executable(vkreel_inspector main.cpp)
set_target_properties(vkreel_inspector PROPERTIES OUTPUT_NAME vkreel-inspector)
target_link_libraries(vkreel_inspector PRIVATE vkreel_inspector_window)
