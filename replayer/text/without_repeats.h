#pragma once

#include <functional>
#include <memory>
#include <set>
#include <string>

namespace vkreel {

// Passes each different text on once. Copies of the result know what the others have passed on.
inline std::function<void(const std::string&)> withoutRepeats(std::function<void(const std::string&)> say) {
  return [say = std::move(say), said = std::make_shared<std::set<std::string>>()](const std::string& text) {
    if (said->insert(text).second) say(text);
  };
}

}  // namespace vkreel
