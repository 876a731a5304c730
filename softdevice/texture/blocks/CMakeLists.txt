add_library(vkreel_soft_blocks STATIC bc1_to_bc5.cpp bc6h.cpp bc7.cpp decode.cpp eac.cpp etc2.cpp)
target_link_libraries(vkreel_soft_blocks PUBLIC vkreel_vulkan_headers)
