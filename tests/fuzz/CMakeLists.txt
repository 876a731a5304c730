# libFuzzer targets. The preset `fuzz` gives them coverage and sanitizers. In any other build they are linked with the
# ordinary objects, and run briefly as tests.

find_package(Python3 REQUIRED COMPONENTS Interpreter)
find_library(VKREEL_LIBFUZZER libclang_rt.fuzzer-x86_64.a PATHS /usr/lib/llvm-19/lib/clang/19/lib/linux REQUIRED)

add_library(vkreel_fuzz_support STATIC
  harness.cpp
  message.cpp
  mutation/call_mutator.cpp
  mutation/spirv_mutator.cpp
  mutation/stream_mutator.cpp
  trace_files.cpp)
target_link_libraries(vkreel_fuzz_support PUBLIC vkreel_format vkreel_test_support)
target_compile_definitions(vkreel_fuzz_support PRIVATE XXH_INLINE_ALL)
# Its own branches are no coverage, and checking it would only slow the fuzzers down.
target_compile_options(vkreel_fuzz_support PRIVATE -O1 -fno-sanitize=all
  $<$<CXX_COMPILER_ID:Clang>:-fno-sanitize-coverage=inline-8bit-counters,pc-table,trace-cmp>)

add_executable(vkreel_fuzz_seeds make_seeds.cpp)
target_link_libraries(vkreel_fuzz_seeds PRIVATE vkreel_fuzz_support)
target_compile_options(vkreel_fuzz_seeds PRIVATE -O0)

function(add_fuzzer name)
  add_executable(vkreel_fuzz_${name} ${name}_fuzzer.cpp)
  target_link_libraries(vkreel_fuzz_${name} PRIVATE ${VKREEL_LIBFUZZER} vkreel_fuzz_support ${ARGN})
  # The software device is a module, and has to find libFuzzer's hooks.
  set_target_properties(vkreel_fuzz_${name} PROPERTIES ENABLE_EXPORTS ON)
  add_test(NAME Fuzz.${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    COMMAND Python3::Interpreter -B -m tests.fuzz ${name} --as-test --build-dir ${PROJECT_BINARY_DIR})
  set_tests_properties(Fuzz.${name} PROPERTIES FIXTURES_REQUIRED fuzz_seeds)
endfunction()

add_fuzzer(container vkreel_listing)
add_fuzzer(decoder vkreel_listing vkreel_trim)
add_fuzzer(replay vkreel_environment vkreel_playback)
add_fuzzer(spirv vkreel_soft_core)
add_dependencies(vkreel_fuzz_replay vkreel_softdevice)

add_test(NAME Fuzz.seeds WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  COMMAND Python3::Interpreter -B -m tests.fuzz.seeds --build-dir ${PROJECT_BINARY_DIR})
set_tests_properties(Fuzz.seeds PROPERTIES FIXTURES_SETUP fuzz_seeds)
