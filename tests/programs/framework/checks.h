// A failed check ends the program at once with status 1, from any thread.
#pragma once

#include <vulkan/vulkan_core.h>

#include <source_location>

namespace vkreel::programs {

void require(bool condition, const char* what, std::source_location where = std::source_location::current());
void check(VkResult result, std::source_location where = std::source_location::current());

}  // namespace vkreel::programs
