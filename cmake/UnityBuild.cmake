# Compiles the sources of one folder together, because most of a file's time goes into the headers that they share.
# Names in anonymous namespaces must therefore differ within a folder. -DCMAKE_UNITY_BUILD=OFF compiles file by file.

option(CMAKE_UNITY_BUILD "Compile the sources of a folder as one unit" ON)
if(CMAKE_UNITY_BUILD)
  # GCC takes an included source for a header, in which a member's type should not be in an anonymous namespace.
  add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-subobject-linkage>)
endif()

# A larger folder is divided evenly, which keeps every core busy and an edit quick to compile.
set(VKREEL_MOST_FILES_IN_UNIT 16)

# CMake itself keeps apart a source that has flags of its own. Generated sources stay apart as well.
function(vkreel_group_target target)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "^[^/$].*\\.cpp$")
  set(folders)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    # A source that is borrowed from another suite joins the target's own.
    string(REGEX REPLACE "^\\.\\..*" "" folder "${folder}")
    string(MAKE_C_IDENTIFIER "in/${folder}" folder)
    list(APPEND folders ${folder})
    list(APPEND ${folder} ${source})
  endforeach()
  list(REMOVE_DUPLICATES folders)

  foreach(folder IN LISTS folders)
    list(LENGTH ${folder} files)
    math(EXPR units "(${files} - 1) / ${VKREEL_MOST_FILES_IN_UNIT} + 1")
    set(index 0)
    foreach(source IN LISTS ${folder})
      math(EXPR unit "${index} * ${units} / ${files}")
      math(EXPR index "${index} + 1")
      get_target_property(base ${target} SOURCE_DIR)
      set_property(SOURCE ${base}/${source} TARGET_DIRECTORY ${target} PROPERTY UNITY_GROUP ${folder}${unit})
    endforeach()
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
endfunction()

function(vkreel_group_sources directory)
  get_directory_property(targets DIRECTORY ${directory} BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    vkreel_group_target(${target})
  endforeach()
  get_directory_property(children DIRECTORY ${directory} SUBDIRECTORIES)
  foreach(child IN LISTS children)
    vkreel_group_sources(${child})
  endforeach()
endfunction()

cmake_language(DEFER CALL vkreel_group_sources ${PROJECT_SOURCE_DIR})
