#include "tests/softdevice/device/harness/everything.h"

namespace vkreel::test {
namespace {

struct Wanted {
  const char* extension;                                  // null for a version
  VkStructureType features = VK_STRUCTURE_TYPE_MAX_ENUM;  // none
};

#define VKREEL_FEATURES(NAME) VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_##NAME
constexpr Wanted kWanted[] = {
    {nullptr, VKREEL_FEATURES(VULKAN_1_1_FEATURES)},
    {nullptr, VKREEL_FEATURES(VULKAN_1_2_FEATURES)},
    {nullptr, VKREEL_FEATURES(VULKAN_1_3_FEATURES)},
    {nullptr, VKREEL_FEATURES(VULKAN_1_4_FEATURES)},
    {"VK_AMD_draw_indirect_count"},
    {"VK_KHR_draw_indirect_count"},
    {"VK_KHR_pipeline_library"},
    {"VK_EXT_conditional_rendering", VKREEL_FEATURES(CONDITIONAL_RENDERING_FEATURES_EXT)},
    {"VK_EXT_custom_border_color", VKREEL_FEATURES(CUSTOM_BORDER_COLOR_FEATURES_EXT)},
    {"VK_EXT_device_generated_commands", VKREEL_FEATURES(DEVICE_GENERATED_COMMANDS_FEATURES_EXT)},
    {"VK_EXT_graphics_pipeline_library", VKREEL_FEATURES(GRAPHICS_PIPELINE_LIBRARY_FEATURES_EXT)},
    {"VK_EXT_mesh_shader", VKREEL_FEATURES(MESH_SHADER_FEATURES_EXT)},
    {"VK_EXT_multi_draw", VKREEL_FEATURES(MULTI_DRAW_FEATURES_EXT)},
    {"VK_EXT_primitive_topology_list_restart", VKREEL_FEATURES(PRIMITIVE_TOPOLOGY_LIST_RESTART_FEATURES_EXT)},
    {"VK_EXT_primitives_generated_query", VKREEL_FEATURES(PRIMITIVES_GENERATED_QUERY_FEATURES_EXT)},
    {"VK_EXT_provoking_vertex", VKREEL_FEATURES(PROVOKING_VERTEX_FEATURES_EXT)},
    {"VK_EXT_robustness2", VKREEL_FEATURES(ROBUSTNESS_2_FEATURES_EXT)},
    {"VK_EXT_shader_object", VKREEL_FEATURES(SHADER_OBJECT_FEATURES_EXT)},
    {"VK_EXT_transform_feedback", VKREEL_FEATURES(TRANSFORM_FEEDBACK_FEATURES_EXT)},
    {"VK_HUAWEI_cluster_culling_shader", VKREEL_FEATURES(CLUSTER_CULLING_SHADER_FEATURES_HUAWEI)},
    {"VK_NV_mesh_shader", VKREEL_FEATURES(MESH_SHADER_FEATURES_NV)},
};
#undef VKREEL_FEATURES

}  // namespace

Everything::Everything(VkPhysicalDevice device, bool isRobust) {
  uint32_t count = 0;
  check(vkEnumerateDeviceExtensionProperties(device, nullptr, &count, nullptr));
  std::vector<VkExtensionProperties> offered(count);
  check(vkEnumerateDeviceExtensionProperties(device, nullptr, &count, offered.data()));

  VkPhysicalDeviceFeatures2 all{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2};
  for (const Wanted& wanted : kWanted) {
    const auto isWanted = [&](const VkExtensionProperties& each) {
      return std::string_view(each.extensionName) == wanted.extension;
    };
    if (wanted.extension && std::ranges::none_of(offered, isWanted)) continue;
    if (!isRobust && wanted.features == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_EXT) continue;
    if (wanted.extension) extensions.push_back(wanted.extension);
    if (wanted.features == VK_STRUCTURE_TYPE_MAX_ENUM) continue;
    auto* structure = reinterpret_cast<VkBaseOutStructure*>(
        structures_.emplace_back(sizeof(VkPhysicalDeviceVulkan12Features)).data());
    *structure = {wanted.features, static_cast<VkBaseOutStructure*>(all.pNext)};
    all.pNext = structure;
  }
  vkGetPhysicalDeviceFeatures2(device, &all);
  features = all.pNext;
}

GpuOptions withEverything(GpuOptions options) {
  options.hasEverything = true;
  return options;
}

std::string pixelFunction() {
  return "vec4 pixel(int x, int y) { return vec4((vec2(x, y) + 0.5) / vec2(" + std::to_string(kWidth) + ", " +
         std::to_string(kHeight) + ") * 2 - 1, 0, 1); }\n";
}

testing::AssertionResult showsDots(const Frame& frame, const Dots& dots) {
  if (dots.empty()) return testing::AssertionFailure() << "nothing is expected";
  const auto expected = [&](uint32_t x, uint32_t y) {
    const auto dot = dots.find({x, y});
    return dot == dots.end() ? Color{}
                             : Color{dot->second[0] / 255.0, dot->second[1] / 255.0, dot->second[2] / 255.0, 1};
  };
  return follows(frame.colors[0], expected, 1e-6);
}

}  // namespace vkreel::test
