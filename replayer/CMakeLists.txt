find_package(fmt REQUIRED)

add_subdirectory(playback)
add_subdirectory(listing)
add_subdirectory(environment)
add_subdirectory(analysis)
add_subdirectory(compare)
add_subdirectory(suite)
add_subdirectory(command)
