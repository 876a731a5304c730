# `cmake --install`, the Debian packages, the man page and the completions.

find_package(Python3 REQUIRED COMPONENTS Interpreter)

set(parts)
if(VKREEL_BUILD_INSPECTOR)
  list(APPEND parts inspector)
endif()
if(VKREEL_HAS_LAYER32)
  list(APPEND parts layer32)
endif()

foreach(suite prefix_test manual_test packages_test)
  add_test(NAME Installation.${suite}
    COMMAND Python3::Interpreter -B -m unittest tests.installation.${suite}
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  string(JOIN "," part_names ${parts})
  set(variables BUILD_DIR=${PROJECT_BINARY_DIR} PARTS=${part_names} CMAKE=${CMAKE_COMMAND} CXX=${CMAKE_CXX_COMPILER}
    VULKAN_ROOT=${VKREEL_VULKAN_ROOT})
  list(TRANSFORM variables PREPEND VKREEL_TEST_)
  set_tests_properties(Installation.${suite} PROPERTIES ENVIRONMENT "${variables}")
endforeach()
