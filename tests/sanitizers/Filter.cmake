# Sets sanitizer_filter, which leaves out the tests that ThreadSanitizer itself breaks.

if(CMAKE_CXX_FLAGS MATCHES -fsanitize=thread)
  string(JOIN : broken
    # It runs the handler of a crash at once, and hangs if another process's signal found it holding a lock.
    Replay.ACrashNamesItsFrameAndCall
    # Its own thread keeps a process alive.
    Processes.X1EndsWithItsLastThread
    # It fails a check of its own in the clone() by which QProcess starts a program.
    Inspector.CapturesAProgramAndOpensItsTrace
    Inspector.CapturesNowAndShowsTheRunsFrameNumbers)
  set(sanitizer_filter TEST_FILTER -${broken})
endif()
