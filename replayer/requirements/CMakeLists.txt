# What a trace really uses, and whether a device has it.

find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
find_file(SPIRV_GRAMMAR spirv.core.grammar.json PATH_SUFFIXES spirv/unified1 REQUIRED)

set(tables ${CMAKE_CURRENT_BINARY_DIR}/need_tables.cpp)
file(GLOB generator_sources CONFIGURE_DEPENDS generator/*.py ${PROJECT_SOURCE_DIR}/format/generator/*.py)
add_custom_command(
  OUTPUT ${tables}
  COMMAND ${CMAKE_COMMAND} -E env PYTHONPATH=${PROJECT_SOURCE_DIR}/format/generator
          ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/generator/generate_needs.py
          --registry ${VKREEL_VULKAN_REGISTRY} --grammar ${SPIRV_GRAMMAR} --output ${tables}
  DEPENDS ${generator_sources} ${VKREEL_VULKAN_REGISTRY}/vk.xml ${VKREEL_VULKAN_REGISTRY}/validusage.json ${SPIRV_GRAMMAR}
  COMMENT "Generating the tables of what needs which feature"
  VERBATIM)

add_library(vkreel_requirements STATIC
  ${tables}
  needs.cpp
  offer.cpp
  pruner.cpp
  special_uses.cpp
  survey.cpp
  treatment.cpp
  verdict.cpp)
target_link_libraries(vkreel_requirements PUBLIC vkreel_format PRIVATE fmt::fmt)
