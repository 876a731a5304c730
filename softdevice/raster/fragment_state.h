// The state of the fragment routine: what it is specialised on, and what it reads as it runs.
#pragma once

#include "softdevice/common/limits.h"
#include "softdevice/raster/raster_state.h"
#include "softdevice/shader/bindings.h"

namespace vkreel::soft {

// What a pass draws into: the colour attachments, then the two aspects of the depth and stencil attachment.
inline constexpr uint32_t kDepthTarget = kMaxColorAttachments;
inline constexpr uint32_t kStencilTarget = kDepthTarget + 1;
inline constexpr uint32_t kTargetCount = kStencilTarget + 1;

struct StencilOps {
  VkStencilOp fail = VK_STENCIL_OP_KEEP;
  VkStencilOp pass = VK_STENCIL_OP_KEEP;
  VkStencilOp depthFail = VK_STENCIL_OP_KEEP;
  VkCompareOp compare = VK_COMPARE_OP_ALWAYS;
};

// A test that is off has its "always" value here, so that states which act alike share a routine.
struct FragmentState {
  VkFormat formats[kTargetCount] = {};
  VkPipelineColorBlendAttachmentState blend[kMaxColorAttachments] = {};
  uint32_t locations[kMaxColorAttachments] = {};  // of the output that each colour attachment takes
  VkBool32 usesLogicOp = VK_FALSE;
  VkLogicOp logicOp = VK_LOGIC_OP_COPY;
  VkCompareOp depthCompare = VK_COMPARE_OP_ALWAYS;
  VkBool32 writesDepth = VK_FALSE;
  VkBool32 testsDepthBounds = VK_FALSE;
  StencilOps stencil[2];  // front, back
  uint32_t samples = 1;
  uint32_t sampleMask = ~0U;
  VkBool32 shadesSamples = VK_FALSE;
  VkBool32 alphaToCoverage = VK_FALSE;
  VkBool32 alphaToOne = VK_FALSE;
  VkBool32 coversWholePixels = VK_FALSE;  // if it covers their centre
  VkBool32 smoothsLines = VK_FALSE;
  VkBool32 countsSamples = VK_FALSE;
  VkBool32 countsInvocations = VK_FALSE;
  VkBool32 isObserved = VK_FALSE;

  bool writesStencilOnFailure() const {
    return (stencil[0].fail | stencil[0].depthFail | stencil[1].fail | stencil[1].depthFail) != 0;
  }
  bool writesStencil() const { return writesStencilOnFailure() || (stencil[0].pass | stencil[1].pass) != 0; }
  // A bit for each target.
  uint32_t writtenTargets() const {
    uint32_t bits = writesDepth << kDepthTarget | uint32_t{writesStencil()} << kStencilTarget;
    for (uint32_t i = 0; i < kMaxColorAttachments; ++i) bits |= uint32_t{blend[i].colorWriteMask != 0} << i;
    return bits;
  }
};

struct FragmentListener;

struct FragmentConstants {
  ShaderBindings bindings;
  float blendConstants[4] = {};
  uint32_t stencilReference[2] = {};
  uint32_t stencilCompareMask[2] = {};
  uint32_t stencilWriteMask[2] = {};
  float depthBounds[2] = {0, 1};
  const Viewport* viewports = nullptr;
  float lineReach = 0;  // see smoothLineReach()
  uint32_t viewIndex = 0;
  const FragmentListener* listener = nullptr;  // of an observed draw
};

}  // namespace vkreel::soft
