#include "tests/programs/framework/checks.h"

#include <cstdio>
#include <cstdlib>
#include <string>

namespace vkreel::programs {

void require(bool condition, const char* what, std::source_location where) {
  if (condition) return;
  std::fprintf(stderr, "%s:%u: expected %s\n", where.file_name(), where.line(), what);
  std::_Exit(1);
}

void check(VkResult result, std::source_location where) {
  if (result != VK_SUCCESS) require(false, ("VK_SUCCESS, not " + std::to_string(result)).c_str(), where);
}

}  // namespace vkreel::programs
