add_subdirectory(unit)
add_subdirectory(device)
add_subdirectory(blocks)
