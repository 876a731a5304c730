// A rectangle of pixels that includes its left and top edges and excludes the other two.
#pragma once

#include <vulkan/vulkan_core.h>

#include <algorithm>
#include <cstdint>

namespace vkreel::soft {

struct Rect {
  int32_t left = 0;
  int32_t top = 0;
  int32_t right = 0;
  int32_t bottom = 0;

  static Rect from(const VkRect2D& rect) {
    const auto end = [](int64_t start, uint32_t size) { return int32_t(std::min<int64_t>(start + size, INT32_MAX)); };
    return {rect.offset.x, rect.offset.y, end(rect.offset.x, rect.extent.width),
            end(rect.offset.y, rect.extent.height)};
  }
  VkRect2D toVulkan() const { return {{left, top}, {uint32_t(right - left), uint32_t(bottom - top)}}; }
  bool empty() const { return left >= right || top >= bottom; }
  Rect operator&(const Rect& other) const {
    return {std::max(left, other.left), std::max(top, other.top), std::min(right, other.right),
            std::min(bottom, other.bottom)};
  }
  bool operator==(const Rect&) const = default;
};

}  // namespace vkreel::soft
