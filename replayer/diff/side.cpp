#include "replayer/diff/side.h"

#include <fmt/format.h>

#include <cstring>
#include <mutex>

#include "format/registry/formats.h"
#include "replayer/analysis/observed_replay.h"

namespace vkreel::diff {
namespace {

using namespace analysis;

ReplayOptions replayOptions(const Options& options, size_t index) {
  return {.onWarning = [warn = options.onWarning, index](const std::string& text) {
    static std::mutex mutex;
    const std::scoped_lock lock(mutex);
    warn(fmt::format("{}: {}", kLetters[index], text));
  }};
}

}  // namespace

Lead leadOf(Both<Content> contents) {
  Lead lead = {std::move(contents)};
  auto& [a, b] = lead.contents;
  const size_t size = std::min(a.bytes.size(), b.bytes.size());
  a.bytes = a.bytes.first(size);
  b.bytes = b.bytes.first(size);
  if (size == 0 || std::memcmp(a.bytes.data(), b.bytes.data(), size) == 0) return lead;
  for (size_t offset = 0; offset + a.elementBytes <= size; offset += a.elementBytes) {
    if (std::memcmp(&a.bytes[offset], &b.bytes[offset], a.elementBytes) != 0)
      lead.elements.push_back(offset / a.elementBytes);
  }
  return lead;
}

std::vector<observer::Subresource> slicesOf(const observer::Image& image) {
  std::vector<observer::Subresource> slices;
  for (uint32_t level = 0; level < image.levels; ++level) {
    for (uint32_t layer = 0; layer < image.layers * TexelBlock().extentAt(image.extent, level).depth; ++layer) {
      for (uint32_t sample = 0; sample < image.samples; ++sample) slices.push_back({level, layer, sample});
    }
  }
  return slices;
}

Side::Side(const Options& options, size_t index)
    : name_(options.traces[index]),
      calls_(name_, [](const std::string&) {}),
      analysis(name_, replayOptions(options, index)),
      stop_(options.stop),
      cancel_(stop_, [this] { analysis.cancel(); }) {}

void Side::replaying(const std::function<void()>& work) const {
  if (stop_.stop_requested()) throw Error("the comparison was cancelled");
  try {
    work();
  } catch (const Error& error) {
    throw Error(fmt::format("{} does not replay: {}", name_, error.what()));
  }
}

Shot Side::shoot(uint64_t number) {
  Shot shot = {number};
  replaying([&] {
    for (const NamedImage& image : analysis.pass(number)) shot.outputs.push_back(outputOf(image, {}));
  });
  return shot;
}

void Side::open(uint64_t number) {
  replaying([&] { frame_ = analysis.open(number); });
}

observer::Device& Side::device(uint32_t index) { return analysis.deviceAt(index).observer; }
const Objects& Side::objects(uint32_t device) { return analysis.deviceAt(device).objects; }

Place Side::placeOf(uint32_t index) const {
  const Node& node = frame().nodes[index];
  Place place = {frame().number, node.call, node.draw, node.draw != 0 ? frame().draw(node.draw).command : node.title};
  if (node.kind == Node::kPass) place.command = "the start of a pass";
  std::vector<std::string> parts = frame().labelsOf(index);
  if (node.pass != kNone) parts.insert(parts.begin(), fmt::format("pass {}", node.pass + 1));
  place.context = fmt::format("{}", fmt::join(parts, " > "));
  if (node.draw != 0 && !frame().draw(node.draw).pipeline.empty())
    place.context += ", " + frame().draw(node.draw).pipeline;
  return place;
}

std::string Side::argumentsOf(uint32_t node) {
  return calls_.read({frame().nodes[node].call, 1}, Notation::Json)[0].arguments;
}

Content Side::contentOf(const NamedImage& image, const observer::Subresource& slice) {
  const observer::Bytes bytes = device(image.device).bytesOf(image.image, slice);
  const VkExtent3D extent = TexelBlock().extentAt(image.image.extent, slice.level);
  const size_t texels = size_t{extent.width} * extent.height;
  return {image.object, image.device, bytes, static_cast<uint32_t>(bytes.size() / texels)};
}

Content Side::contentOf(uint32_t index, observer::Bytes bytes) {
  return {objects(index).labelAt(VK_OBJECT_TYPE_BUFFER, bytes.data()), index, bytes};
}

Output Side::outputOf(const NamedImage& image, const observer::Subresource& slice) {
  const observer::Bytes bytes = device(image.device).bytesOf(image.image, slice);
  const bool isPresented = image.role.starts_with("presented");
  const VkExtent3D extent = TexelBlock().extentAt(image.image.extent, slice.level);
  return {isPresented ? "the presented image" : fmt::format("{} ({})", image.role, image.object),
          image.image.format,
          extent.width,
          extent.height,
          isPresented,
          {bytes.begin(), bytes.end()}};
}

std::string Side::texelText(const NamedImage& image, const observer::Subresource& slice, uint32_t element) {
  const observer::Texels texels = device(image.device).read(image.image, slice, 1);
  const observer::Value value = texels.at(element % texels.width, element / texels.width);
  return fmt::format("{:.7g}", fmt::join(std::span(value).first(texels.channels), ", "));
}

}  // namespace vkreel::diff
