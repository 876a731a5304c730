#include "tests/bench/scenes/scenes.h"

#include <algorithm>

namespace vkreel::programs {

bool Scene::has(std::string_view ending) const {
  return std::ranges::any_of(shaders, [&](const std::string& shader) { return shader.ends_with(ending); });
}

std::span<const Scene> allScenes() {
  constexpr VkPrimitiveTopology kStrip = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
  static const std::vector<Scene> kScenes = {
      {.name = "fill", .shaders = {"layer.vert", "plain.frag"}, .vertices = 4, .topology = kStrip},
      {.name = "trilinear", .shaders = {"floor.vert", "textured.frag"}, .vertices = 4, .topology = kStrip},
      {.name = "anisotropic",
       .shaders = {"floor.vert", "textured.frag"},
       .vertices = 4,
       .topology = kStrip,
       .anisotropy = 16},
      {.name = "blending",
       .shaders = {"layer.vert", "plain.frag"},
       .vertices = 4,
       .draws = 8,
       .topology = kStrip,
       .blends = true},
      {.name = "multisampling",
       .shaders = {"shards.vert", "plain.frag"},
       .vertices = 3 * 1000,
       .samples = VK_SAMPLE_COUNT_4_BIT,
       .testsDepth = true},
      {.name = "overdraw",
       .shaders = {"layer.vert", "lit.frag"},
       .vertices = 4,
       .draws = 16,
       .topology = kStrip,
       .testsDepth = true},
      {.name = "triangles", .shaders = {"sheet.vert", "plain.frag"}, .grid = {1000, 500}, .testsDepth = true},
      {.name = "draws", .shaders = {"sprite.vert", "plain.frag"}, .grid = {1, 1}, .draws = 20'000},
      {.name = "instancing", .shaders = {"sprite.vert", "plain.frag"}, .grid = {2, 2}, .instances = 20'000},
      {.name = "tessellation",
       .shaders = {"patch.vert", "patch.tesc", "patch.tese", "plain.frag"},
       .vertices = 4 * 32,
       .draws = 18,
       .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST},
      {.name = "mesh", .shaders = {"meshlet.mesh", "plain.frag"}, .workgroups = {64, 36}},
      {.name = "compute",
       .shaders = {"blur.comp"},
       .workgroups = {kPictureExtent.width / 16, kPictureExtent.height / 16}},
  };
  return kScenes;
}

}  // namespace vkreel::programs
