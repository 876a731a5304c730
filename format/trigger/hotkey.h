#pragma once

#include <cstdint>
#include <string_view>

namespace vkreel::trigger {

inline constexpr const char* kDefaultHotkey = "F12";

// The X11 keysym for a key's name, in any case; 0 for "none". Throws Error, which lists the names.
uint32_t parseHotkey(std::string_view name);

}  // namespace vkreel::trigger
