#include "format/limits.h"

#include <vulkan/vulkan_core.h>

#include <algorithm>

#include "format/error.h"

namespace vkreel {
namespace {

std::string roundBytesText(uint64_t bytes) {
  static constexpr const char* kUnits[] = {" bytes", " KiB", " MiB", " GiB", " TiB"};
  const char* const* unit = kUnits;
  for (; bytes % 1024 == 0 && unit + 1 != std::end(kUnits); ++unit) bytes /= 1024;
  return std::to_string(bytes) + *unit;
}

}  // namespace

void Limit::refuse(uint64_t found) const {
  throw Error(std::string(subject) + " more than " + (unit ? std::to_string(most) + " " + unit : roundBytesText(most)) +
              ", the limit on " + name + ": found " + std::to_string(found) + (unit ? "" : " bytes"));
}

void limits::checkImage(const VkImageCreateInfo& info) {
  kImageSide.check(std::max({info.extent.width, info.extent.height, info.extent.depth}));
  kImageLayers.check(info.arrayLayers);
  kImageLevels.check(info.mipLevels);
}

}  // namespace vkreel
