#include "replayer/diff/harvest.h"

#include <fmt/format.h>

namespace vkreel::diff {

using namespace analysis;

Harvest::Harvest(Side& side) : shot{side.frame().number}, side_(side) {
  const Frame& frame = side.frame();
  std::vector<std::pair<uint32_t, BoundResource>> storage;  // with its device
  for (size_t i = 0; i < frame.nodes.size() && frame.presented.empty(); ++i) {
    const Node& node = frame.nodes[i];
    if (node.kind != Node::kAction || !side.eventAt(node.before).dispatch) continue;
    const PipelineView view = side.analysis.pipelineAt(node.before);
    for (const BoundResource& resource : view.shaders.at(0).resources) {
      if (resource.kind.starts_with("storage") || resource.kind == "texel buffer")
        storage.emplace_back(node.before.device, resource);
    }
  }
  for (uint32_t device = 0; device < frame.nodeOfEvent.size(); ++device)
    side.seek({device, side.device(device).events().size()});
  for (const NamedImage& image : frame.presented) add(image, {});
  for (size_t pass = 0; pass < frame.passes.size() && frame.presented.empty(); ++pass) {
    for (const NamedImage& image : frame.passes[pass].attachments) addSlices(image);
  }
  for (const auto& [device, resource] : storage) {
    if (resource.buffer) {
      add(resource.name, side.contentOf(device, resource.buffer->bytes));
    } else if (resource.image) {
      addSlices(*resource.image);
    }
  }
}

void Harvest::addSlices(const NamedImage& image) {
  for (const observer::Subresource& slice : slicesOf(image.image)) add(image, slice);
}

void Harvest::add(const NamedImage& image, const observer::Subresource& slice) {
  const Content content = side_.contentOf(image, slice);
  if (!seen_.insert(content.bytes.data()).second) return;
  contents.push_back(content);
  shot.outputs.push_back(side_.outputOf(image, slice));
}

void Harvest::add(const std::string& name, Content content) {
  if (!seen_.insert(content.bytes.data()).second) return;
  content.elementBytes = sizeof(uint32_t);
  shot.outputs.push_back({.name = fmt::format("{} ({})", name, content.name),
                          .width = uint32_t(content.bytes.size() / content.elementBytes),
                          .height = 1,
                          .bytes = {content.bytes.begin(), content.bytes.end()}});
  contents.push_back(std::move(content));
}

}  // namespace vkreel::diff
