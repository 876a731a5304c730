#!/usr/bin/env bash
# Lays out what Debian does not install in the form or version that vkreel needs.
#
#   deps.sh FOLDER headers   Vulkan-Headers 1.4 as FOLDER/include and FOLDER/share/vulkan/registry
#   deps.sh FOLDER drivers   the reference drivers as FOLDER/icd/*.json, and the validation layer in FOLDER/layers
#   deps.sh FOLDER static32  the 32-bit layer's zstd and zlib in FOLDER/static32
#   deps.sh FOLDER driver32  a 32-bit loader and lavapipe in FOLDER/driver32, with the manifest icd/lavapipe25_32.json
#   deps.sh FOLDER peer      GFXReconstruct in FOLDER/peer, unless the system has it
#
# What is already there is kept, with no use of the network. Manifests name the files inside FOLDER by relative
# paths, so FOLDER can be moved.
set -euo pipefail
shopt -s inherit_errexit
# shellcheck source=cmake/scripts/debian.sh
source "$(dirname "${BASH_SOURCE[0]}")/debian.sh"

provide_headers() {
  [[ ! -f share/vulkan/registry/vk.xml ]] || return 0
  unpack_packages trixie unpacked libvulkan-dev
  rm -rf include share
  mv unpacked/usr/include include
  # The registry arrives last and in one step, because it marks the headers as complete.
  mkdir share
  mv unpacked/usr/share/vulkan share/
}

# Replaces the file in one step, because a test may be reading it.
write_file() {
  mkdir -p "$(dirname "$1")"
  cat >"$1.new"
  mv "$1.new" "$1"
}

# write_driver_manifest NAME LIBRARY API_VERSION
write_driver_manifest() {
  write_file "icd/$1.json" <<MANIFEST
{"file_format_version": "1.0.0", "ICD": {"library_path": "$2", "api_version": "$3"}}
MANIFEST
}

# unpack_lavapipe SUITE FOLDER
unpack_lavapipe() {
  local suite=$1 folder=$2 driver=unpacked/driver/libvulkan_lvp.so
  unpack_packages "$suite" unpacked mesa-vulkan-drivers
  mkdir unpacked/driver
  mv unpacked/usr/lib/*/libvulkan_lvp.so "$driver"
  # Debian 12's drivers use LLVM 15, which Debian 13 lacks. The driver itself has to find its copy, because tests
  # choose drivers by manifest alone.
  if [[ $(ldd "$driver") == *'libLLVM-15.so.1 => not found'* ]]; then
    install_packages patchelf libedit2 libxml2 libz3-4
    unpack_packages bookworm unpacked libllvm15
    cp --dereference unpacked/usr/lib/*/libLLVM-15.so.1 unpacked/driver/
    # shellcheck disable=SC2016  # the dynamic linker expands it
    patchelf --set-rpath '$ORIGIN' "$driver"
  fi
  if ldd "$driver" | grep 'not found' >&2; then fail "lavapipe from $suite needs the libraries above"; fi
  rm -rf "$folder"
  mv unpacked/driver "$folder"
  rm -rf unpacked
}

# provide_lavapipe MAJOR_VERSION SUITE API_VERSION uses the system's driver when that has the right version.
provide_lavapipe() {
  local name=lavapipe$1 library
  if [[ $(installed_version mesa-vulkan-drivers) == "$1".* ]]; then
    library=$(installed_file mesa-vulkan-drivers libvulkan_lvp.so)
  else
    [[ -f $name/libvulkan_lvp.so ]] || unpack_lavapipe "$2" "$name"
    library=../$name/libvulkan_lvp.so
  fi
  write_driver_manifest "$name" "$library" "$3"
}

# Chromium ships a current validation layer, but no manifest for it.
provide_validation_layer() {
  local library
  library=$(installed_file chromium-common libVkLayer_khronos_validation.so)
  write_file layers/validation.json <<MANIFEST
{
  "file_format_version": "1.2.0",
  "layer": {
    "name": "VK_LAYER_KHRONOS_validation",
    "type": "GLOBAL",
    "library_path": "$library",
    "api_version": "1.4.309",
    "implementation_version": "1",
    "description": "Khronos validation layer, as shipped with Chromium",
    "instance_extensions": [
      {"name": "VK_EXT_debug_report", "spec_version": "9"},
      {"name": "VK_EXT_debug_utils", "spec_version": "1"},
      {"name": "VK_EXT_layer_settings", "spec_version": "2"},
      {"name": "VK_EXT_validation_features", "spec_version": "2"}
    ]
  }
}
MANIFEST
}

provide_drivers() {
  local library
  install_packages mesa-vulkan-drivers chromium-common
  provide_lavapipe 25 bookworm-backports 1.4.305
  provide_lavapipe 22 bookworm 1.3.230
  library=$(installed_file chromium-common libvk_swiftshader.so)
  write_driver_manifest swiftshader "$library" 1.3.0
  library=$(installed_file chromium-common libVkICD_mock_icd.so)
  write_driver_manifest mock "$library" 1.4.309
  provide_validation_layer
}

provide_static32() {
  [[ ! -d static32 ]] || return 0
  unpack_packages --i386 "$(os_release VERSION_CODENAME)" unpacked libzstd-dev zlib1g-dev
  mkdir unpacked/static32
  mv unpacked/usr/lib/i386-linux-gnu/lib{zstd,z}.a unpacked/static32/
  mv unpacked/static32 .
}

provide_driver32() {
  if [[ ! -d driver32 ]]; then
    local suite
    suite=$(os_release VERSION_CODENAME)
    unpack_packages --i386 --with-libraries "${suite/bookworm/bookworm-backports}" unpacked mesa-vulkan-drivers libx11-6
    # LLVM looks for its own libraries in ../lib.
    mkdir -p unpacked/driver32/lib
    find unpacked -regex '.*/lib/i386-linux-gnu/[^/]*\.so[^/]*' \
      -exec mv --target-directory unpacked/driver32/lib {} +
    mv unpacked/driver32 .
  fi
  write_driver_manifest lavapipe25_32 ../driver32/lib/libvulkan_lvp.so 1.4.305
}

# Debian 13 has no GFXReconstruct, but Debian 12's runs there.
provide_peer() {
  if command -v gfxrecon-replay >/dev/null; then
    rm -rf peer
  elif [[ ! -d peer ]]; then
    unpack_packages bookworm unpacked gfxreconstruct
    local layers=unpacked/usr/share/vulkan/explicit_layer.d
    mv unpacked/usr/lib/*/libVkLayer_gfxreconstruct.so "$layers"
    sed -i 's|"library_path": "|&./|' "$layers"/*.json
    mv unpacked/usr peer
  fi
}

parts='headers|drivers|static32|driver32|peer'
[[ $# == 2 && $2 =~ ^($parts)$ ]] || fail "usage: deps.sh FOLDER $parts"
mkdir -p "$1"
cd "$1"
# Several build folders can share one FOLDER.
exec 9>.lock
flock 9
rm -rf unpacked
"provide_$2"
rm -rf unpacked
