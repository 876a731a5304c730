# Provides the target vkreel_vulkan_headers, and VKREEL_VULKAN_REGISTRY, the folder that holds vk.xml.

set(VKREEL_VULKAN_ROOT /usr CACHE PATH "A prefix that holds Vulkan-Headers 1.4.309 or newer")
set(VKREEL_VULKAN_REGISTRY ${VKREEL_VULKAN_ROOT}/share/vulkan/registry)

add_library(vkreel_vulkan_headers INTERFACE)
target_include_directories(vkreel_vulkan_headers SYSTEM INTERFACE ${VKREEL_VULKAN_ROOT}/include)
