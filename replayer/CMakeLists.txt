find_package(fmt REQUIRED)

add_subdirectory(playback)
add_subdirectory(listing)
add_subdirectory(environment)
add_subdirectory(analysis)
add_subdirectory(check)
add_subdirectory(compare)
add_subdirectory(command)
