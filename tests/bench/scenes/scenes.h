// The scenes of the device benchmark. Each puts one kind of load on a driver.
#pragma once

#include <span>
#include <string_view>

#include "tests/programs/framework/pipelines.h"

namespace vkreel::programs {

inline constexpr VkExtent2D kPictureExtent = {1280, 720};

struct Scene {
  std::string_view name;
  std::vector<std::string> shaders;
  // What one draw or dispatch takes: a grid of squares from an index buffer, else vertices, else workgroups.
  VkExtent2D grid = {};
  uint32_t vertices = 0;
  VkExtent2D workgroups = {};
  uint32_t instances = 1;
  uint32_t draws = 1;
  VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  bool testsDepth = false;
  bool blends = false;
  float anisotropy = 0;

  bool has(std::string_view ending) const;
};

std::span<const Scene> allScenes();

}  // namespace vkreel::programs
