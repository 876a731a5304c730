# shellcheck shell=bash disable=SC2154  # ./run sets build
# ./run demo: a round trip of a real program, on a software driver and a private display.

demo() {
  local frames=100 folder=$build/demo vkreel=$build/bin/vkreel
  local manifests=(/usr/share/vulkan/icd.d/lvp_icd*.json)
  [[ -f ${manifests[0]} ]] || fail "the demo needs lavapipe, Mesa's Vulkan driver for the CPU"
  rm -rf "$folder"
  mkdir -p "$folder"
  # Mesa complains when there is no runtime folder, as in a container.
  local headless=(env -u DISPLAY -u WAYLAND_DISPLAY -u VK_DRIVER_FILES "XDG_RUNTIME_DIR=$folder"
    "VK_ICD_FILENAMES=$(IFS=: && echo "${manifests[*]}")")

  say "Capturing $frames frames of vkcube"
  "${headless[@]}" xvfb-run --auto-servernum --server-args='-screen 0 1280x720x24' \
    "$vkreel" capture -o "$folder/vkcube.vkreel" --screenshots "$folder/captured" -- vkcube --c "$frames" ||
    fail "the capture failed"
  say "Replaying them with no display"
  "${headless[@]}" "$vkreel" replay "$folder/vkcube.vkreel" --screenshots "$folder/replayed" ||
    fail "the replay failed"

  local pictures=("$folder"/captured/frame-*.png)
  ((${#pictures[@]} == frames)) || fail "$folder/captured does not hold $frames pictures"
  # Both sets come from one encoder, so equal pixels make equal files.
  if ! diff --recursive --brief "$folder/captured" "$folder/replayed" >&2; then
    say "The replay differs from what vkcube presented."
    return 1
  fi

  folder=$(shown "$folder")
  vkreel=$(shown "$vkreel")
  cat <<SUMMARY

All ${#pictures[@]} replayed frames are identical to what vkcube presented.
  trace      $folder/vkcube.vkreel
  presented  $folder/captured/
  replayed   $folder/replayed/

Next:
  $vkreel info $folder/vkcube.vkreel
  $vkreel dump $folder/vkcube.vkreel --frames 2
  $vkreel capture -- YOUR_PROGRAM
SUMMARY
}
