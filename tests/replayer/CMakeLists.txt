add_subdirectory(analysis)
add_subdirectory(command)
add_subdirectory(compare)
add_subdirectory(playback)
