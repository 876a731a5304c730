# How the Vulkan loader is pointed at the project's own parts, for the command and the inspector.

add_library(vkreel_environment STATIC environment.cpp soft_environment.cpp)
