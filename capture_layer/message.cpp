#include "capture_layer/message.h"

#include <unistd.h>

#include <algorithm>
#include <string>
#include <tuple>

namespace vkreel::layer {

void say(std::string_view text) {
  std::string line = "vkreel: " + std::string(text);
  std::ranges::replace_if(line, [](unsigned char c) { return c < 0x20 || c == 0x7F; }, '?');
  line += '\n';
  std::ignore = ::write(STDERR_FILENO, line.data(), line.size());
}

}  // namespace vkreel::layer
