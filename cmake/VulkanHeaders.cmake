# Provides the target vkreel_vulkan_headers, and VKREEL_VULKAN_REGISTRY, the folder that holds vk.xml.
#
# The headers come from VKREEL_VULKAN_ROOT if that is given, else from the system if they are new enough there, else
# from Debian 13's package, unpacked into VKREEL_DEPS_DIR.

set(VKREEL_DEPS_DIR ${PROJECT_BINARY_DIR}/deps CACHE PATH "Holds fetched headers, and the reference drivers and layers")
set(VKREEL_VULKAN_ROOT "" CACHE PATH "A prefix that holds Vulkan-Headers 1.4.309 or newer; empty to find or fetch one")

# Sets `result` to the first of the other arguments that holds recent headers together with their registry.
function(vkreel_find_vulkan_root result)
  foreach(prefix IN LISTS ARGN)
    set(header "${prefix}/include/vulkan/vulkan_core.h")
    if(EXISTS "${header}" AND EXISTS "${prefix}/share/vulkan/registry/vk.xml")
      # This number goes on counting across minor versions of Vulkan.
      file(STRINGS "${header}" definition REGEX "^#define VK_HEADER_VERSION [0-9]+")
      string(REGEX MATCH "[0-9]+" version "${definition}")
      if(version GREATER_EQUAL 309)
        set(${result} "${prefix}" PARENT_SCOPE)
        return()
      endif()
    endif()
  endforeach()
  set(${result} "" PARENT_SCOPE)
endfunction()

if(VKREEL_VULKAN_ROOT)
  vkreel_find_vulkan_root(vulkan_root "${VKREEL_VULKAN_ROOT}")
else()
  vkreel_find_vulkan_root(vulkan_root $ENV{VULKAN_SDK} /usr/local /usr "${VKREEL_DEPS_DIR}")
  if(NOT vulkan_root)
    execute_process(COMMAND bash "${CMAKE_CURRENT_LIST_DIR}/scripts/deps.sh" "${VKREEL_DEPS_DIR}" headers)
    vkreel_find_vulkan_root(vulkan_root "${VKREEL_DEPS_DIR}")
  endif()
endif()
if(NOT vulkan_root)
  message(FATAL_ERROR "vkreel needs Vulkan-Headers 1.4.309 or newer. Set VKREEL_VULKAN_ROOT (now "
    "'${VKREEL_VULKAN_ROOT}') to a folder that holds them as include/vulkan and share/vulkan/registry/vk.xml.")
endif()
message(STATUS "Vulkan headers: ${vulkan_root}")

# The cache keeps what the user asked for, so that the search runs again; the rest of the build sees what was found.
set(VKREEL_VULKAN_ROOT "${vulkan_root}")
set(VKREEL_VULKAN_REGISTRY "${VKREEL_VULKAN_ROOT}/share/vulkan/registry")

add_library(vkreel_vulkan_headers INTERFACE)
target_include_directories(vkreel_vulkan_headers SYSTEM INTERFACE "${VKREEL_VULKAN_ROOT}/include")
