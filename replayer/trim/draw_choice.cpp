#include "replayer/trim/draw_choice.h"

#include <algorithm>

#include "replayer/analysis/analysis.h"
#include "replayer/analysis/observed_replay.h"
#include "replayer/requirements/spirv.h"

namespace vkreel::trim {
namespace {

// Whether a shader decorates anything as that built-in. The numbers are from the SPIR-V specification.
bool hasDrawIndex(const observer::BoundShader& shader) {
  constexpr uint32_t kOpDecorate = 71;
  constexpr uint32_t kOpMemberDecorate = 72;
  constexpr uint32_t kBuiltIn = 11;
  constexpr uint32_t kDrawIndex = 4426;
  bool isFound = false;
  spirv::forEachInstruction(shader.spirv, [&](uint32_t op, spirv::Words operands) {
    isFound = (op == kOpDecorate || op == kOpMemberDecorate) && operands.size() > 2 &&
              operands.rbegin()[1] == kBuiltIn && operands.back() == kDrawIndex;
    return !isFound;
  });
  return isFound;
}

}  // namespace

DrawChoice DrawChoice::of(const std::string& path, const ReplayOptions& options, FrameRange draws) {
  analysis::Analysis analysis(path, {});
  const std::shared_ptr<const analysis::Frame> frame = analysis.open(options.frames.first);
  const analysis::DrawInfo& first = frame->draw(draws.first);
  if (draws.last == FrameRange::kOpen) draws.last = frame->draws.size();
  DrawChoice choice{{draws.first, frame->draw(draws.last).number}};

  // Each execution of a command has a node, even if it draws nothing. The draws of one with several hang from it.
  std::map<uint64_t, uint32_t> executions;
  for (const analysis::Node& node : frame->nodes) {
    const bool isPart = node.kind == analysis::Node::kDraw && frame->nodes[node.parent].call == node.call;
    if (!isPart) ++executions[node.call];
    if (node.kind != analysis::Node::kDraw) continue;
    if (!isPart || frame->nodes[frame->nodes[node.parent].children[0]].draw == node.draw) {
      choice.commands.push_back({node.call, executions[node.call] - 1, node.draw});
    }
    choice.commands.back().drawIndices.push_back(frame->draw(node.draw).arguments.drawIndex);
    if (node.draw != first.number) continue;
    const observer::DrawState state = analysis.deviceAt(first.before.device).observer.state(first.before.event);
    choice.commands.back().readsDrawIndex = state.shaders.empty() || std::ranges::any_of(state.shaders, hasDrawIndex);
  }
  return choice;
}

}  // namespace vkreel::trim
