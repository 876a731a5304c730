# shellcheck shell=bash disable=SC2154  # ./run sets started_in, root and build
# Configuring and building, for ./run.

# A path as the user can type it in the folder where they started ./run.
shown() { printf '%q\n' "$(realpath --relative-base="$started_in" "$1")"; }

cached() { sed -n "s/^$1:[A-Z]*=//p" "$build/CMakeCache.txt" 2>/dev/null || true; }

# configure ON|OFF [OPTION...], for with or without the tests.
configure() {
  local options
  read -ra options <<<"${VKREEL_CMAKE_OPTIONS:-}"
  # CMake's cache holds absolute paths, and is of no use once the checkout has moved.
  if [[ ! $(cached CMAKE_HOME_DIRECTORY) -ef $root || ! $(cached CMAKE_CACHEFILE_DIR) -ef $build ]]; then
    options+=(--fresh)
  fi
  cmake --preset default -B "$build" "-DVKREEL_BUILD_TESTS=$1" "${@:2}" "${options[@]}" >/dev/null
}

# build_product [OPTION...]. The tests stay out of a new build folder, because even configuring them needs more packages.
build_product() {
  local tests
  tests=$(cached VKREEL_BUILD_TESTS)
  configure "${tests:-OFF}" "$@"
  cmake --build "$build" --target product >&2
}

build_with_tests() {
  configure ON
  cmake --build "$build" --target "$@" >&2
}

# build_preset PRESET TARGET..., in a folder of its own beside the ordinary one.
build_preset() {
  cmake --preset "$1" -B "$build-$1" "-DVKREEL_DEPS_DIR=$(cached VKREEL_DEPS_DIR)" >/dev/null
  cmake --build "$build-$1" --target "${@:2}" >&2
}

make_packages() {
  local folder=$build/packages package
  rm -rf "$folder"
  cpack --config "$build/CPackConfig.cmake" >&2
  rm -rf "$folder/_CPack_Packages"
  for package in "$folder"/*.deb; do shown "$package"; done
}

provide() { cmake/scripts/deps.sh "$(cached VKREEL_DEPS_DIR)" "$1"; }
