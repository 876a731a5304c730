enable_language(ASM)
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
find_program(PROTOC_PROGRAM protoc REQUIRED)
# Static, because the layer runs inside games that bring other versions of these.
find_library(ZSTD_STATIC_LIBRARY libzstd.a REQUIRED)
find_library(ZLIB_STATIC_LIBRARY libz.a REQUIRED)

set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
set(generated_tables ${generated}/type_tables.cpp ${generated}/command_tables.cpp ${generated}/constant_tables.cpp)
file(GLOB generator_sources CONFIGURE_DEPENDS generator/*.py)

add_custom_command(
  OUTPUT ${VKREEL_DATA_DIR}/vkreel.proto ${generated_tables}
         ${generated}/vulkan.h ${generated}/ids.h ${generated}/commands.h
  COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/generator/generate.py
          --registry ${VKREEL_VULKAN_REGISTRY} --envelope ${CMAKE_CURRENT_SOURCE_DIR}/vkreel.proto.in
          --schema ${VKREEL_DATA_DIR}/vkreel.proto --sources ${generated}
  DEPENDS ${generator_sources} vkreel.proto.in ${VKREEL_VULKAN_REGISTRY}/vk.xml ${VKREEL_VULKAN_REGISTRY}/video.xml
  COMMENT "Generating the schema and tables from vk.xml"
  VERBATIM)
add_custom_command(
  OUTPUT ${VKREEL_DATA_DIR}/vkreel.desc
  COMMAND ${PROTOC_PROGRAM} --descriptor_set_out=vkreel.desc vkreel.proto
  WORKING_DIRECTORY ${VKREEL_DATA_DIR}
  DEPENDS ${VKREEL_DATA_DIR}/vkreel.proto
  VERBATIM)
set_source_files_properties(container/schema_data.S PROPERTIES
  OBJECT_DEPENDS ${VKREEL_DATA_DIR}/vkreel.desc
  COMPILE_OPTIONS "-Wa,-I${VKREEL_DATA_DIR}")

add_library(vkreel_format STATIC
  ${generated_tables}
  codec/arena.cpp
  codec/decode_plan.cpp
  codec/decoder.cpp
  codec/descriptors.cpp
  codec/encoder.cpp
  codec/flat_decoder.cpp
  codec/pipeline_rules.cpp
  codec/plain_encoder.cpp
  codec/rules.cpp
  container/blob_cache.cpp
  container/buffer_pool.cpp
  container/file.cpp
  container/frame_writer.cpp
  container/frames_ahead.cpp
  container/header.cpp
  container/index.cpp
  container/journal.cpp
  container/pixel_filter.cpp
  container/record.cpp
  container/record_copy.cpp
  container/record_stream.cpp
  container/restore.cpp
  container/schema.cpp
  container/schema_data.S
  container/trace_reader.cpp
  container/trace_writer.cpp
  device/host_buffer.cpp
  device/side_work.cpp
  frame_range.cpp
  limits.cpp
  registry/dispatch.cpp
  registry/formats.cpp
  registry/registry.cpp
  screenshot/png.cpp
  screenshot/screenshots.cpp
  screenshot/texels.cpp
  trigger/channel.cpp
  trigger/hotkey.cpp
  wire/byte_buffer.cpp
  wire/wire.cpp)
target_include_directories(vkreel_format SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(vkreel_format
  PUBLIC VKREEL_VERSION="${PROJECT_VERSION}" _FILE_OFFSET_BITS=64
  PRIVATE XXH_INLINE_ALL)
target_link_libraries(vkreel_format
  PUBLIC vkreel_vulkan_headers Threads::Threads
  PRIVATE ${ZSTD_STATIC_LIBRARY} ${ZLIB_STATIC_LIBRARY})
vkreel_add_32bit_twin(vkreel_format)

add_subdirectory(snapshot)
