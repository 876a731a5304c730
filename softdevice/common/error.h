// The one exception that the driver throws. Entry points and the queue turn it into a message and a VkResult.
#pragma once

#include <vulkan/vulkan_core.h>

#include <stdexcept>
#include <string>

namespace vkreel::soft {

class Error : public std::runtime_error {
 public:
  Error(VkResult result, const std::string& sentence) : std::runtime_error(sentence), result_(result) {}
  VkResult result() const { return result_; }

 private:
  VkResult result_;
};

[[noreturn]] inline void unsupported(const std::string& what) {
  throw Error(VK_ERROR_FEATURE_NOT_PRESENT, "the software device does not support " + what);
}

// For a rule of Vulkan's that the device cannot do without.
inline void require(bool isTrue, const char* otherwise) {
  if (!isTrue) throw Error(VK_ERROR_VALIDATION_FAILED_EXT, otherwise);
}

// To stderr.
void report(const std::string& sentence);
std::string lastReport();

}  // namespace vkreel::soft
