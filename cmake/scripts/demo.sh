# shellcheck shell=bash disable=SC2154  # ./run sets build
# ./run demo: a round trip of a real program, on the software device and a private display.

demo() {
  local frames=100 folder=$build/demo vkreel=$build/bin/vkreel
  rm -rf "$folder"
  mkdir -p "$folder"
  local headless=(env -u DISPLAY -u WAYLAND_DISPLAY)

  say "Capturing $frames frames of vkcube on the software device"
  "${headless[@]}" xvfb-run --auto-servernum --server-args='-screen 0 1280x720x24' "$vkreel" run -- \
    "$vkreel" capture -o "$folder/vkcube.vkreel" --screenshots "$folder/captured" -- vkcube --c "$frames" ||
    fail "the capture failed"
  say "Replaying them with no display"
  "${headless[@]}" "$vkreel" replay "$folder/vkcube.vkreel" --device soft --screenshots "$folder/replayed" ||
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
