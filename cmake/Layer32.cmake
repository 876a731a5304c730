# The 32-bit layer is made of twins: copies of the layer's targets, from the same sources and generated tables.
# Sets VKREEL_HAS_LAYER32, and provides vkreel_add_32bit_twin().

set(VKREEL_LAYER32 AUTO CACHE STRING "Build a 32-bit layer too: ON, OFF, or AUTO for where the compiler can")
set_property(CACHE VKREEL_LAYER32 PROPERTY STRINGS AUTO ON OFF)

function(vkreel_find_static32 result name)
  find_file(library ${name} NO_CACHE NO_DEFAULT_PATH
    PATHS /usr/lib/i386-linux-gnu /usr/lib32 "${VKREEL_DEPS_DIR}/static32")
  set(${result} "${library}" PARENT_SCOPE)
endfunction()

# Sets VKREEL_32BIT_libzstd and VKREEL_32BIT_libz, or `obstacle` to what is missing.
macro(vkreel_find_32bit_toolchain)
  # The answer is not kept, so that a toolchain that is installed later is found.
  try_compile(has_compiler
    SOURCE_FROM_CONTENT main.cpp "#include <cerrno>\n#include <string>\nint main() { return std::stoi(\"0\"); }"
    NO_CACHE COMPILE_DEFINITIONS -m32 LINK_OPTIONS -m32 -static-libstdc++)
  foreach(attempt look fetch)
    if(attempt STREQUAL fetch AND has_compiler AND NOT (VKREEL_32BIT_libzstd AND VKREEL_32BIT_libz))
      execute_process(COMMAND bash "${CMAKE_CURRENT_LIST_DIR}/scripts/deps.sh" "${VKREEL_DEPS_DIR}" static32)
    endif()
    vkreel_find_static32(VKREEL_32BIT_libzstd libzstd.a)
    vkreel_find_static32(VKREEL_32BIT_libz libz.a)
  endforeach()
  if(NOT has_compiler)
    set(obstacle "the compiler cannot link with -m32 (on Debian: apt install g++-multilib)")
  elseif(NOT (VKREEL_32BIT_libzstd AND VKREEL_32BIT_libz))
    set(obstacle "there is no 32-bit libzstd.a and libz.a in /usr/lib32 or ${VKREEL_DEPS_DIR}/static32")
  endif()
endmacro()

set(VKREEL_HAS_LAYER32 OFF)
if(VKREEL_LAYER32 AND NOT (VKREEL_LAYER32 STREQUAL AUTO AND CMAKE_CXX_FLAGS MATCHES -fsanitize))
  vkreel_find_32bit_toolchain()
  if(NOT obstacle)
    set(VKREEL_HAS_LAYER32 ON)
  elseif(VKREEL_LAYER32 STREQUAL AUTO)
    message(NOTICE "note: the layer for 32-bit programs is left out, because ${obstacle}")
  else()
    message(FATAL_ERROR "The 32-bit layer cannot be built, because ${obstacle}. -DVKREEL_LAYER32=OFF leaves it out.")
  endif()
endif()

# Replaces each target by its twin, and each library by VKREEL_32BIT_<its name>, where there is one.
function(vkreel_32bit_libraries variable)
  set(libraries)
  foreach(library IN LISTS ${variable})
    string(REGEX REPLACE "^\\$<LINK_ONLY:(.*)>$" "\\1" bare "${library}")
    get_filename_component(name "${bare}" NAME_WE)
    string(MAKE_C_IDENTIFIER "${name}" name)
    if(TARGET "${bare}32")
      string(REPLACE "${bare}" "${bare}32" library "${library}")
    elseif(DEFINED VKREEL_32BIT_${name})
      set(library ${VKREEL_32BIT_${name}})
    endif()
    list(APPEND libraries ${library})
  endforeach()
  set(${variable} "${libraries}" PARENT_SCOPE)
endfunction()

# Adds <target>32, in the folder of `target` and once that is complete.
function(vkreel_add_32bit_twin target)
  if(NOT VKREEL_HAS_LAYER32)
    return()
  endif()
  set(twin ${target}32)
  get_target_property(type ${target} TYPE)
  if(type STREQUAL EXECUTABLE)
    add_executable(${twin})
  else()
    string(REPLACE _LIBRARY "" type ${type})
    add_library(${twin} ${type})
  endif()

  foreach(property SOURCES OUTPUT_NAME LINK_DEPENDS INTERFACE_SYSTEM_INCLUDE_DIRECTORIES
      COMPILE_DEFINITIONS INTERFACE_COMPILE_DEFINITIONS COMPILE_OPTIONS INTERFACE_COMPILE_OPTIONS
      INCLUDE_DIRECTORIES INTERFACE_INCLUDE_DIRECTORIES LINK_LIBRARIES INTERFACE_LINK_LIBRARIES LINK_OPTIONS)
    get_property(value TARGET ${target} PROPERTY ${property})
    if(property MATCHES LINK_LIBRARIES)
      vkreel_32bit_libraries(value)
    elseif(property MATCHES SYSTEM AND value)
      target_include_directories(${twin} SYSTEM PRIVATE ${value})
    endif()
    if(value)
      set_property(TARGET ${twin} PROPERTY ${property} "${value}")
    endif()
  endforeach()

  # Old programs and Wine keep the stack aligned to 4 bytes only, and SSE needs 16.
  target_compile_options(${twin} PRIVATE -m32 -msse2 -mfpmath=sse -mstackrealign)
  target_link_options(${twin} PRIVATE -m32)
  # clang-tidy reads each source once.
  set_target_properties(${twin} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  # Two targets must not generate one file at the same time.
  add_dependencies(${twin} ${target})
endfunction()
