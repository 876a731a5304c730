// Differences in buffers, images and the arguments of calls.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "format/registry/formats.h"
#include "replayer/diff/clear_values.h"
#include "replayer/diff/findings.h"
#include "replayer/text/text.h"

namespace vkreel::diff {
namespace {

using namespace analysis;
using Json = nlohmann::ordered_json;

std::string sliceText(const observer::Image& image, const observer::Subresource& slice) {
  return (image.levels > 1 ? fmt::format(", level {}", slice.level) : "") +
         (image.layers * image.extent.depth > 1 ? fmt::format(", layer {}", slice.layer) : "") +
         (image.samples > 1 ? fmt::format(", sample {}", slice.sample) : "");
}

bool isHandle(const Json& value) { return value.is_string() && value.get_ref<const std::string&>().starts_with("0x"); }

void compareJson(const std::string& path, const Json& a, const Json& b, Findings& findings) {
  if (a == b || isHandle(a) || path.ends_with(".blob")) return;
  const bool isNested = a.is_object() || (a.is_array() && !a.empty() && a[0].is_structured());
  if (!isNested || a.type() != b.type() || a.size() != b.size()) {
    const auto text = [](const Json& value) {
      return value.is_string() ? value.get<std::string>() : value.dump().substr(0, 200);
    };
    return findings.addWeak({"argument", path, {text(a), text(b)}});
  }
  auto other = b.begin();
  for (const auto& item : a.items()) {
    const std::string name = a.is_array() ? "[" + item.key() + "]" : (path.empty() ? "" : ".") + item.key();
    compareJson(path + name, item.value(), *other++, findings);
  }
}

}  // namespace

Both<Content> contentsOf(Sides& sides, const Both<Instant>& instants, const Both<observer::Bytes>& bytes) {
  return {sides[0].contentOf(instants[0].device, bytes[0]), sides[1].contentOf(instants[1].device, bytes[1])};
}

std::optional<Findings::Finding> compareBytes(const char* kind, const std::string& name, Both<Content> contents) {
  Lead lead = leadOf(std::move(contents));
  if (lead.elements.empty()) return std::nullopt;
  const size_t offset = lead.elements[0] & ~3U;
  return Findings::Finding{{kind,
                            fmt::format("the word at byte {} of {}", offset, name),
                            {wordText(lead.contents[0].bytes, offset), wordText(lead.contents[1].bytes, offset)}},
                           lead};
}

std::optional<Findings::Finding> compareImages(Sides& sides, const char* kind, const std::string& name,
                                               const Both<const NamedImage*>& images) {
  const Both<std::string> shapes = {imageText(images[0]->image), imageText(images[1]->image)};
  if (shapes[0] != shapes[1]) return Findings::Finding{{kind, name, shapes}};
  for (const observer::Subresource& slice : slicesOf(images[0]->image)) {
    Lead lead = leadOf({sides[0].contentOf(*images[0], slice), sides[1].contentOf(*images[1], slice)});
    if (lead.elements.empty()) continue;
    const uint32_t width = TexelBlock().extentAt(images[0]->image.extent, slice.level).width;
    const uint32_t first = lead.elements[0];
    const std::string others =
        lead.elements.size() > 1 ? fmt::format(", one of {} that differ", lead.elements.size()) : "";
    return Findings::Finding{
        {kind,
         fmt::format("texel {}, {} of {} ({}{}{})", first % width, first / width, name, images[1]->object,
                     sliceText(images[0]->image, slice), others),
         {sides[0].texelText(*images[0], slice, first), sides[1].texelText(*images[1], slice, first)}},
        lead};
  }
  // The view may swizzle the same texels in another way.
  const Both<std::string> firsts = {sides[0].texelText(*images[0], {}, 0), sides[1].texelText(*images[1], {}, 0)};
  if (firsts[0] == firsts[1]) return std::nullopt;
  return Findings::Finding{{kind, fmt::format("the first texel of {}, through its view's swizzle,", name), firsts}};
}

std::optional<Findings::Finding> compareSources(Sides& sides, const Both<Instant>& commands) {
  const std::vector<observer::Source>& a = sides[0].eventAt(commands[0]).sources;
  const std::vector<observer::Source>& b = sides[1].eventAt(commands[1]).sources;
  for (size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
    const auto named = [&](size_t side, const observer::Image& image) {
      const uint32_t device = commands[side].device;
      return NamedImage{"", sides[side].objects(device).labelAt(VK_OBJECT_TYPE_IMAGE, image.address), device, image};
    };
    const Both<NamedImage> images = {named(0, a[i].image), named(1, b[i].image)};
    const Both<Content> contents = contentsOf(sides, commands, {a[i].bytes, b[i].bytes});
    auto finding = a[i].image.exists() && b[i].image.exists()
                       ? compareImages(sides, "source", "its source", {&images[0], &images[1]})
                       : compareBytes("source", "what it read from " + contents[1].name, contents);
    if (finding) return finding;
  }
  return std::nullopt;
}

void compareCalls(Sides& sides, const Both<uint32_t>& nodes, Findings& findings) {
  const auto argumentsOf = [&](size_t side) {
    Json arguments = Json::parse(sides[side].argumentsOf(nodes[side]), nullptr, false);
    keepUsedClearValues(arguments, sides[side].objects(sides[side].frame().nodes[nodes[side]].before.device));
    return arguments;
  };
  compareJson("", argumentsOf(0), argumentsOf(1), findings);
}

}  // namespace vkreel::diff
