# Language level, warnings and the layout of the build folder, for every target.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "Build type" FORCE)
endif()
# Line tables are enough for a backtrace or a profile, and compile much faster than full debug information.
set(CMAKE_CXX_FLAGS_RELWITHDEBINFO "-O2 -g1 -DNDEBUG")

# The build folder is laid out like an install prefix, so the command finds the layer relative to itself.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(VKREEL_DATA_DIR ${PROJECT_BINARY_DIR}/share/vkreel)
set(VKREEL_LAYER_DIR ${PROJECT_BINARY_DIR}/share/vulkan/explicit_layer.d)

find_program(CCACHE_PROGRAM ccache)
if(CCACHE_PROGRAM AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE_PROGRAM})
endif()

# Vulkan structures are filled with designated initialisers that leave the other members zero.
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers)
# In libstdc++ 12, std::stable_sort calls a function that it has deprecated itself, and Clang blames the caller.
add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,Clang>:-Wno-deprecated-declarations>)
if(VKREEL_WERROR)
  add_compile_options(-Werror)
endif()

include_directories(${PROJECT_SOURCE_DIR})
find_package(Threads REQUIRED)
