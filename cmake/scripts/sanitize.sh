# shellcheck shell=bash disable=SC2154  # ./run sets root and build
# ./run sanitize: the suites under sanitizers.

# A sanitized layer or driver needs the runtime to be in the process from its start. These programs of the system are
# run through scripts that see to it.
write_preloading_scripts() {
  local folder=$1 runtime=$2 program
  mkdir -p "$folder"
  for program in vkcube vulkaninfo; do
    printf '#!/bin/bash\nLD_PRELOAD=%q exec %q "$@"\n' "$runtime" "$(command -v "$program")" >"$folder/$program"
    chmod +x "$folder/$program"
  done
}

# sanitize PRESET [CTEST OPTION...]. Reports go to files, or one would be lost with a child that is meant to fail.
sanitize() {
  local folder=$build-$1 lists=$root/tests/sanitizers status=0 runtime
  local reports=$folder/reports
  build_preset "$1" all
  runtime=$(clang++-19 "-print-file-name=libclang_rt.${1/fuzz/asan}-x86_64.so")
  write_preloading_scripts "$folder/preloading" "$runtime"
  rm -rf "$reports"
  mkdir "$reports"
  # Installing takes the runtime's folder out of a program's own search path.
  PATH=$folder/preloading:$PATH LD_LIBRARY_PATH=$(dirname "$runtime") \
    ASAN_OPTIONS="log_path='$reports/address':allocator_may_return_null=1:quarantine_size_mb=64:verify_asan_link_order=0" \
    LSAN_OPTIONS="suppressions='$lists/leaks.txt':print_suppressions=0" \
    UBSAN_OPTIONS="log_path='$reports/undefined':print_stacktrace=1" \
    TSAN_OPTIONS="log_path='$reports/thread':allocator_may_return_null=1:symbolize=0:exitcode=0:die_after_fork=0:report_thread_leaks=0" \
    ctest --test-dir "$folder" -j2 --output-on-failure --no-tests=error "${@:2}" || status=1
  /usr/bin/python3 -B -m tests.sanitizers.reports "$folder" || status=1
  return "$status"
}
