#include "replayer/diff/draw_portrait.h"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "format/error.h"
#include "replayer/analysis/shader_text.h"
#include "replayer/diff/side.h"
#include "replayer/environment/soft_environment.h"

namespace vkreel::diff {
namespace {

using namespace analysis;

constexpr size_t kMostRows = 300;

void addRows(compare::Table& table, const std::string& path, std::span<const Property> properties) {
  for (const Property& property : properties) {
    if (property.isUnused || table.rows.size() >= kMostRows) continue;
    const std::string name = property.pathWithin(path);
    property.members.empty() ? table.rows.push_back({name, property.valueText()})
                             : addRows(table, name, property.members);
  }
}

void addPipeline(const PipelineView& pipeline, Blame& blame) {
  compare::Table state = {"State", {"Field", "Value"}};
  for (const Property& group : pipeline.state) addRows(state, "", group.members);
  if (!state.rows.empty()) blame.details.push_back(std::move(state));
  for (const ShaderView& shader : pipeline.shaders) {
    compare::Table inputs = {fmt::format("What the {} shader reads", shader.stage), {"Name", "Value"}};
    addRows(inputs, "", shader.specialization);
    addRows(inputs, "", shader.pushConstants);
    for (const BoundResource& resource : shader.resources) {
      inputs.rows.push_back({resource.name, resource.kind + ", " + resource.description});
      addRows(inputs, resource.name, resource.members);
      if (const auto most = std::ranges::find(resource.members, "maxAnisotropy", &Property::name);
          most != resource.members.end() && resource.image)
        blame.causes.push_back(
            {"latitude",
             fmt::format(
                 "it samples {} with an anisotropy of {}, and the specification leaves that filter to the driver",
                 resource.name, most->valueText())});
    }
    if (!inputs.rows.empty()) blame.details.push_back(std::move(inputs));
    compare::Table& code = blame.details.emplace_back(fmt::format("The {} shader", shader.stage));
    std::istringstream lines(toGlsl(shader.shader));
    for (std::string line; code.rows.size() < kMostRows && std::getline(lines, line);)
      code.rows.push_back({fmt::to_string(code.rows.size() + 1), line});
  }
}

void addThirdOpinion(Side& side, const DrawInfo& draw, const Both<Output>& outputs, Blame& blame) {
  side.seek(draw.after());
  std::optional<Both<double>> best;
  for (const NamedImage& image : side.frame().passes.at(draw.pass).attachments) {
    const Output own = side.outputOf(image, {});
    if (image.image.samples > 1 || own.format != outputs[0].format || own.width != outputs[0].width ||
        own.height != outputs[0].height)
      continue;
    Both<double> psnr = {};
    for (const size_t each : kSides) {
      const Both<compare::Picture> pictures = picturesOf(own, outputs[each]);
      psnr[each] = measure(pictures[0], pictures[1], {}).psnr;
    }
    // Of several attachments that look alike, the nearest is the one.
    if (!best || std::ranges::max(psnr) > std::ranges::max(*best)) best = psnr;
  }
  if (best)
    blame.causes.push_back({"reference",
                            "the PSNR against the software device",
                            {fmt::format("{:.1f} dB", (*best)[0]), fmt::format("{:.1f} dB", (*best)[1])}});
}

}  // namespace

void portray(const Options& options, const Both<Output>& outputs, Blame& blame) {
  useOnlySoftDevice();
  useNoLayers();
  Options quiet = options;
  quiet.onWarning = [](const std::string&) {};
  Side side(quiet, 0);
  side.open(blame.place().frame);
  const Frame& frame = side.frame();
  std::vector<const DrawInfo*> draws;
  for (const DrawInfo& draw : frame.draws) {
    if (draw.call == blame.place().call) draws.push_back(&draw);
  }
  const auto node = draws.empty() ? std::ranges::find(frame.nodes, blame.place().call, &Node::call)
                                  : frame.nodes.begin() + draws[0]->node;
  if (node == frame.nodes.end()) throw Error("the software device does not execute that call in this frame");
  blame.places.fill(side.placeOf(node - frame.nodes.begin()));
  if (!draws.empty() || side.eventAt(node->before).dispatch) addPipeline(side.analysis.pipelineAt(node->before), blame);
  if (draws.empty()) return;
  if (draws.size() > 1)
    blame.causes.push_back({"device", fmt::format("the call makes {} draws, up to draw {}, and any may be the one",
                                                  draws.size(), draws.back()->number)});
  const DrawDetails details = side.analysis.inspect(draws[0]->number);
  blame.details.insert(blame.details.begin(), {"Geometry",
                                               {},
                                               {{"Arguments", argumentsText(details.info.arguments)},
                                                {"Primitives", summaryText(details.summary)}}});
  for (uint32_t y = 0; blame.figure && y < outputs[1].height; ++y) {
    for (uint32_t x = 0; x < outputs[1].width; ++x)
      blame.figure->outlined.push_back(details.result.pixelAt(x, y).fate == Fate::kDrawn);
  }
  addThirdOpinion(side, *draws.back(), outputs, blame);
}

}  // namespace vkreel::diff
