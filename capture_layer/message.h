#pragma once

#include <string_view>

namespace vkreel::layer {

// Prints one line on standard error, leaving the program's own streams alone.
void say(std::string_view text);

}  // namespace vkreel::layer
