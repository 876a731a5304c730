#include "replayer/analysis/fates.h"

namespace vkreel::analysis {

const FateInfo& infoOf(Fate fate) {
  static constexpr std::array<FateInfo, observer::kFateCount> kInfos = {{
      {"no-output", "No output", "gave no output", "", 0x8d8d8d},
      {"culled-by-shader", "Culled by shader", "had CullPrimitiveEXT set", "", 0x9c6b4e},
      {"not-rasterized", "Not rasterized", "never reached the rasterizer", "rasterizerDiscardEnable", 0x78909c},
      {"no-such-layer", "No such layer", "named a layer or viewport that does not exist", "", 0xad7fa8},
      {"nan-position", "NaN position", "had a position that is NaN or infinite", "", 0xff2fd0},
      {"outside-frustum", "Outside frustum", "lay outside the frustum", "", 0x8a94a6},
      {"cull-distance", "Cull distance", "lay outside a cull distance", "", 0x26a69a},
      {"clip-distance", "Clip distance", "lay outside a clip distance", "", 0x22b8cf},
      {"degenerate", "Degenerate", "had no area or length", "", 0xb0885a},
      {"back-face-culled", "Back face culled", "faced back under back-face culling", "frontFace", 0x4c7fe0},
      {"front-face-culled", "Front face culled", "faced front under front-face culling", "frontFace", 0x7a68e0},
      {"between-samples", "Between samples", "fell between the samples", "", 0xb5b84a},
      {"scissored", "Scissored", "lay outside the scissor or the render area", "viewports[0].scissor", 0xd9b310},
      {"masked-out", "Masked out", "met a sample mask or write masks that let nothing through", "", 0xc77dbb},
      {"discarded", "Discarded", "had every fragment discarded by the shader", "", 0xa555d6},
      {"failed-depth-bounds", "Failed depth bounds", "failed the depth bounds test", "depthBounds", 0xe57395},
      {"failed-stencil", "Failed stencil", "failed the stencil test", "", 0xf08a24},
      {"failed-depth", "Failed depth", "failed the depth test", "depthCompareOp", 0xe04848},
      {"drawn", "Drawn", "reached the attachments", "", 0x3fae5a},
  }};
  return kInfos.at(static_cast<size_t>(fate));
}

const char* nameOf(observer::Stage stage) {
  return std::array{"input", "vertex", "tessellation", "geometry", "mesh"}.at(static_cast<size_t>(stage));
}

const char* nameOf(observer::Winding winding) {
  return std::array<const char*, 3>{nullptr, "clockwise", "counter-clockwise"}.at(static_cast<size_t>(winding));
}

}  // namespace vkreel::analysis
