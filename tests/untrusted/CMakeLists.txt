# What the commands do with files that no program would have written.

function(add_untrusted_test name module)
  # Debian's own interpreter is the one that sees Debian's Python packages.
  add_test(NAME Untrusted.${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    COMMAND /usr/bin/python3 -B -m tests.untrusted.${module} --build-dir ${PROJECT_BINARY_DIR})
endfunction()

add_untrusted_test(InvalidCallsEndWithoutACrash invalid_calls_test)
# A sanitizer reserves terabytes, and so cannot start under a memory cap.
if(NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
  add_untrusted_test(FilesPastEachLimitAreRefusedUnderAMemoryCap limits_test)
endif()
