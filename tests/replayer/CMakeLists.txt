add_subdirectory(analysis)
add_subdirectory(check)
add_subdirectory(command)
add_subdirectory(playback)
