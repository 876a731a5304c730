#pragma once

#include <stdexcept>
#include <string>
#include <system_error>

namespace vkreel {

// A failure that the user can act on. Its text is one sentence without a final stop, which names the cause.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline std::string errorText(int errnoValue) { return std::generic_category().message(errnoValue); }

}  // namespace vkreel
