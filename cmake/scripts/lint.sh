# shellcheck shell=bash disable=SC2154  # ./run sets started_in, root and build
# ./run lint: every linter runs, even after another has complained.

# Prints the project's files, new ones included, each ended by a NUL. Generated code is in ignored folders.
project_files() {
  (cd "$started_in" && realpath --zero --canonicalize-existing -- "${@:-$root}") |
    xargs --null git ls-files -z --cached --others --exclude-standard --deduplicate --
}

clang-tidy() {
  # clang-tidy needs the compile commands and the generated headers.
  build_with_tests all || return
  /usr/bin/python3 cmake/scripts/tidy.py --build-dir "$build" "$@"
}

# lint_with LINTER FILE... adds the linter's name to the caller's `complaints` if it fails.
lint_with() {
  local words
  read -ra words <<<"$1"
  shift
  (($#)) || return 0
  say "${words[0]}: $# files"
  "${words[@]}" "$@" || complaints+=("${words[0]}")
}

lint() {
  local file files=() sources=() headers=() python=() shell=() complaints=()
  mapfile -d '' files < <(project_files "$@")
  wait $! || fail "could not list the files to lint"
  for file in "${files[@]}"; do
    [[ -f $file ]] || continue
    case $file in
      *.cpp) sources+=("$file") ;;
      *.h) headers+=("$file") ;;
      *.py) python+=("$file") ;;
      *.sh | run | */run) shell+=("$file") ;;
    esac
  done

  lint_with 'clang-format-19 --dry-run --Werror' "${sources[@]}" "${headers[@]}"
  lint_with flake8 "${python[@]}"
  MYPY_CACHE_DIR=$build/mypy lint_with mypy "${python[@]}"
  lint_with 'shellcheck --external-sources' "${shell[@]}"
  lint_with clang-tidy "${sources[@]}"

  if ((${#complaints[@]})); then
    say "Lint failed: ${complaints[*]}"
    return 1
  fi
  say "Lint is clean."
}
