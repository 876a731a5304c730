#include "format/trigger/hotkey.h"

#include <algorithm>

#include "format/error.h"

namespace vkreel::trigger {
namespace {

// From appendix A of the X Window System Protocol. A letter's or digit's keysym is its ASCII code.
constexpr uint32_t kF1 = 0xFFBE;
constexpr uint32_t kFunctionKeys = 24;
constexpr std::pair<std::string_view, uint32_t> kNamedKeys[] = {
    {"none", 0},      {"print", 0xFF61}, {"pause", 0xFF13},  {"scrolllock", 0xFF14}, {"insert", 0xFF63},
    {"home", 0xFF50}, {"end", 0xFF57},   {"pageup", 0xFF55}, {"pagedown", 0xFF56}};

}  // namespace

uint32_t parseHotkey(std::string_view name) {
  std::string key(name);
  std::ranges::transform(key, key.begin(), [](char c) { return c >= 'A' && c <= 'Z' ? char(c - 'A' + 'a') : c; });
  if (key.size() == 1 && ((key[0] >= 'a' && key[0] <= 'z') || (key[0] >= '0' && key[0] <= '9'))) return key[0];
  for (uint32_t i = 0; i < kFunctionKeys; ++i) {
    if (key == 'f' + std::to_string(i + 1)) return kF1 + i;
  }
  for (const auto& [known, keysym] : kNamedKeys) {
    if (key == known) return keysym;
  }
  throw Error('"' + std::string(name) +
              "\" is not a hotkey: write F1 to F24, a letter, a digit, Print, Pause, ScrollLock, Insert, Home, End, "
              "PageUp, PageDown or none");
}

}  // namespace vkreel::trigger
