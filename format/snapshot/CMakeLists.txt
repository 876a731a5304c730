find_program(GLSLANG_VALIDATOR glslangValidator REQUIRED)

# Each shader becomes a header with one array, and generated/snapshot_shaders.h includes them all.
set(shader_headers)
set(shader_includes "#include <cstdint>\n")
macro(add_snapshot_shader name source)
  add_custom_command(OUTPUT ${generated}/snapshot_${name}.h
    COMMAND ${GLSLANG_VALIDATOR} --quiet -V ${ARGN} --vn k${name} -o ${generated}/snapshot_${name}.h
      ${CMAKE_CURRENT_SOURCE_DIR}/transfer/${source}
    DEPENDS transfer/${source}
    VERBATIM)
  list(APPEND shader_headers ${generated}/snapshot_${name}.h)
  string(APPEND shader_includes "#include \"generated/snapshot_${name}.h\"\n")
endmacro()

add_snapshot_shader(Cover cover.vert)
foreach(kind Float Uint Sint Depth Stencil)
  string(TOUPPER ${kind} define)
  add_snapshot_shader(Read${kind} copy_sample.frag -D${define} -DMULTISAMPLED_SOURCE)
  add_snapshot_shader(Write${kind} copy_sample.frag -D${define})
endforeach()
file(CONFIGURE OUTPUT ${generated}/snapshot_shaders.h CONTENT "${shader_includes}")

add_library(vkreel_snapshot STATIC
  ${shader_headers}
  contents.cpp
  descriptor_log.cpp
  descriptors.cpp
  layouts.cpp
  live_state.cpp
  memory.cpp
  object_graph.cpp
  queries.cpp
  recordings.cpp
  settings.cpp
  synchronization.cpp
  tracking.cpp
  transfer/painter.cpp
  transfer/transfer.cpp
  transfer/transfer_image.cpp
  usage.cpp)
target_link_libraries(vkreel_snapshot PUBLIC vkreel_format)
vkreel_add_32bit_twin(vkreel_snapshot)
