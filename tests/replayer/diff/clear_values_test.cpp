#include "replayer/diff/clear_values.h"

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

namespace vkreel::diff {
namespace {

using Arguments = nlohmann::ordered_json;

// The second word is 5 as an integer.
const Arguments kValue = Arguments::parse(R"({"color": {"float32": [0.5, 7e-45, 3, "NaN"]}})");

Arguments usedOf(Arguments arguments) {
  keepUsedClearValues(arguments, {});
  return arguments;
}

TEST(ClearValues, OfDynamicRenderingFollowTheAttachmentAndItsLoadOp) {
  const Arguments cleared = {{"loadOp", "VK_ATTACHMENT_LOAD_OP_CLEAR"}, {"clearValue", kValue}};
  const Arguments loaded = {{"loadOp", "VK_ATTACHMENT_LOAD_OP_LOAD"}, {"clearValue", kValue}};
  const Arguments given = {
      {"pColorAttachments", {cleared, loaded}}, {"pDepthAttachment", cleared}, {"pStencilAttachment", cleared}};
  const Arguments used = usedOf({{"pRenderingInfo", given}})["pRenderingInfo"];
  EXPECT_EQ(used["pColorAttachments"][0]["clearValue"], kValue);
  EXPECT_EQ(used["pColorAttachments"][1]["clearValue"], nullptr);
  EXPECT_EQ(used["pDepthAttachment"]["clearValue"].dump(), R"({"depthStencil":{"depth":0.5}})");
  EXPECT_EQ(used["pStencilAttachment"]["clearValue"].dump(), R"({"depthStencil":{"stencil":5}})");
}

TEST(ClearValues, OfClearedAttachmentsFollowTheAspects) {
  const Arguments both = {{"aspectMask", "VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT"},
                          {"clearValue", kValue}};
  const Arguments used = usedOf({{"pAttachments", Arguments::array({both})}, {"pRects", Arguments::array()}});
  EXPECT_EQ(used["pAttachments"][0]["clearValue"].dump(), R"({"depthStencil":{"depth":0.5,"stencil":5}})");
}

}  // namespace
}  // namespace vkreel::diff
