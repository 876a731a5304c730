# The program behind the device benchmark's own scenes. Its shaders go where the framework looks for them.
set(spirv_dir ${PROJECT_BINARY_DIR}/tests/programs/shaders)
foreach(shader blur.comp floor.vert layer.vert lit.frag meshlet.mesh patch.tesc patch.tese patch.vert plain.frag
    shards.vert sheet.vert sprite.vert textured.frag)
  add_custom_command(OUTPUT ${spirv_dir}/${shader}.spv
    COMMAND ${GLSLANG_VALIDATOR} --quiet --target-env vulkan1.2 -o ${spirv_dir}/${shader}.spv
      ${CMAKE_CURRENT_SOURCE_DIR}/shaders/${shader}
    DEPENDS shaders/${shader} shaders/common.glsl)
  list(APPEND scene_spirv ${spirv_dir}/${shader}.spv)
endforeach()

add_executable(vkreel_bench_scenes main.cpp scenes.cpp stage.cpp ${scene_spirv})
target_link_libraries(vkreel_bench_scenes PRIVATE vkreel_scenario_framework)
set_target_properties(vkreel_bench_scenes PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
