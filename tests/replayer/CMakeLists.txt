add_subdirectory(analysis)
add_subdirectory(command)
add_subdirectory(playback)
