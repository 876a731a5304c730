#include "replayer/diff/clear_values.h"

#include <bit>
#include <nlohmann/json.hpp>

namespace vkreel::diff {
namespace {

void keepAspects(nlohmann::ordered_json& value, VkImageAspectFlags aspects) {
  if (aspects & ~(VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT)) return;
  const nlohmann::ordered_json words = std::exchange(value, nullptr)["color"]["float32"];
  if (aspects & VK_IMAGE_ASPECT_DEPTH_BIT) value["depthStencil"]["depth"] = words.at(0);
  if (!(aspects & VK_IMAGE_ASPECT_STENCIL_BIT)) return;
  // The bits of a NaN are lost, and it is a string.
  const auto& stencil = words.at(1);
  value["depthStencil"]["stencil"] = stencil;
  if (stencil.is_number()) value["depthStencil"]["stencil"] = std::bit_cast<uint32_t>(stencil.get<float>()) & 0xFF;
}

void keepIfCleared(nlohmann::ordered_json& attachment, VkImageAspectFlags aspect) {
  if (attachment.is_null()) return;
  keepAspects(attachment["clearValue"], attachment["loadOp"] == "VK_ATTACHMENT_LOAD_OP_CLEAR" ? aspect : 0);
}

VkImageAspectFlags aspectsIn(const std::string& names) {
  const auto bit = [&](const char* name, VkImageAspectFlags aspect) {
    return names.find(name) != std::string::npos ? aspect : 0;
  };
  return bit("COLOR", VK_IMAGE_ASPECT_COLOR_BIT) | bit("DEPTH", VK_IMAGE_ASPECT_DEPTH_BIT) |
         bit("STENCIL", VK_IMAGE_ASPECT_STENCIL_BIT);
}

}  // namespace

void keepUsedClearValues(nlohmann::ordered_json& arguments, const analysis::Objects& objects) {
  if (arguments.contains("pRenderPassBegin")) {
    auto& begin = arguments["pRenderPassBegin"];
    const auto cleared = objects.clearedAspects(std::stoull(begin["renderPass"].get<std::string>(), nullptr, 16));
    auto& values = begin["pClearValues"];
    for (size_t i = 0; i < std::min(values.size(), cleared.size()); ++i) keepAspects(values[i], cleared[i]);
  } else if (arguments.contains("pRenderingInfo")) {
    auto& info = arguments["pRenderingInfo"];
    for (auto& color : info["pColorAttachments"]) keepIfCleared(color, VK_IMAGE_ASPECT_COLOR_BIT);
    keepIfCleared(info["pDepthAttachment"], VK_IMAGE_ASPECT_DEPTH_BIT);
    keepIfCleared(info["pStencilAttachment"], VK_IMAGE_ASPECT_STENCIL_BIT);
  } else if (arguments.contains("pAttachments") && arguments.contains("pRects")) {
    for (auto& each : arguments["pAttachments"]) keepAspects(each["clearValue"], aspectsIn(each["aspectMask"]));
  }
}

}  // namespace vkreel::diff
