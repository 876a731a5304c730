// Programs that break a rule, each with a twin that stops just short of that.
//
// They are captured on Khronos's mock driver, which executes nothing, and so survives whatever they do.
#pragma once

#include "tests/replayer/analysis/captured_scenes.h"

namespace vkreel::test {

struct Twins {
  // Makes one frame. `excess` is 0 for the valid twin, and 1 for the other.
  std::function<void(Gpu& gpu, uint32_t excess)> program;
  Json finding;  // the members that its one finding must have
};

// Without robustness, nullDescriptor or drawIndirectFirstInstance.
GpuOptions strictMock();

class CheckTest : public CapturedScenes {
 protected:
  // Throws unless the command has this status.
  Json checked(int status, const Arguments& more = {"--no-layer"}, const Environment& environment = {}) const;
  void expectOnlyTheFaulty(const std::vector<Twins>& all, const std::function<void(Gpu&)>& first = {});
};

// The members of `finding` that `model` has too.
Json partOf(const Json& finding, const Json& model);

// One frame. Vertex binding 0 holds a triangle.
void drawFrame(Gpu& gpu, const std::function<void(const Pass&)>& draw, const PipelineState& state = {},
               const Descriptors& descriptors = {});
void endFrame(Gpu& gpu);
// With 16 bits each.
void bindIndices(const Pass& pass, const std::vector<uint16_t>& indices, VkDeviceSize offset = 0);
PipelineState meshState(const std::string& mesh, const std::string& task = "");

}  // namespace vkreel::test
