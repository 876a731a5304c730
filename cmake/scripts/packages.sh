# shellcheck shell=bash disable=SC2034  # ./run reads these
# The Debian packages behind each command. The names are the same on Debian 12 and 13.

product_packages=(
  g++ cmake ninja-build ccache pkg-config python3 protobuf-compiler libprotobuf-dev libcli11-dev
  libfmt-dev nlohmann-json3-dev libxxhash-dev libzstd-dev zlib1g-dev libvulkan-dev libxcb1-dev
  llvm-19-dev spirv-tools spirv-headers libastcenc-dev libxcb-shm0-dev libx11-dev libx11-xcb-dev
  libspirv-cross-c-shared-dev libpng-dev glslang-tools
)
# --no-install-recommends would leave Qt without a window system or a font.
inspector_packages=(qt6-base-dev qt6-qpa-plugins fonts-dejavu-core)
[[ ${VKREEL_CMAKE_OPTIONS:-} == *VKREEL_BUILD_INSPECTOR=OFF* ]] || product_packages+=("${inspector_packages[@]}")
layer32_packages=(g++-multilib)
packaging_packages=(dpkg-dev file)
demo_packages=(xvfb xauth vulkan-tools)

test_build_packages=(
  "${layer32_packages[@]}" libgtest-dev libgmock-dev glslang-dev libwayland-dev wayland-protocols libtinygltf-dev
  libclang-rt-19-dev
)
example_packages=(python3-zstandard python3-protobuf)
picture_packages=(python3-numpy python3-pil)
test_packages=(
  "${demo_packages[@]}" "${example_packages[@]}" chromium-common zstd weston vkd3d-demos chromium parallel libxml2-utils
  xdotool "${picture_packages[@]}"
)
# qemu-user runs the 32-bit programs where the kernel does not.
test_packages+=("${packaging_packages[@]}" qemu-user man-db zsh fish desktop-file-utils shared-mime-info)
sanitizer_packages=(clang-19 llvm-19)
fuzz_packages=("${sanitizer_packages[@]}" chromium-common)

lint_packages=(
  git clang-format-19 clang-tidy-19 flake8 mypy shellcheck "${example_packages[@]}" "${picture_packages[@]}"
)

# SDL loads libX11-xcb by its unversioned name, which only the development package has.
workload_packages=(
  "${demo_packages[@]}" "${picture_packages[@]}" chromium-common warzone2100 libx11-xcb-dev vkd3d-demos glmark2-x11 libgl1
  libgl1-mesa-dri
)
bench_packages=("${workload_packages[@]}" "${example_packages[@]}" time)
