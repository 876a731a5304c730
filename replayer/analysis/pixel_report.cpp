// The report on a pixel's history.
#include <fmt/format.h>

#include <algorithm>

#include "replayer/analysis/reports.h"
#include "replayer/text/text.h"

namespace vkreel::analysis {
namespace {

constexpr const char* kChangeKinds[] = {"fragment", "clear", "write"};

std::span<const double> channelsOf(const PixelHistory& history, const observer::Value& value) {
  return std::span(value).first(history.channels);
}

void writeValues(ValueWriter& out, const PixelHistory& history, const observer::SampleValues& values) {
  out.object([&] {
    writeNumbers(out.key("value"), channelsOf(history, values.value));
    if (values.depth) writeNumber(out.key("depth"), *values.depth);
    if (values.stencil) out.key("stencil").number(*values.stencil);
  });
}

std::string valuesText(const PixelHistory& history, const observer::SampleValues& values) {
  std::string text = fmt::format("({:.6g})", fmt::join(channelsOf(history, values.value), ", "));
  if (values.depth) text += " depth " + numberText(*values.depth);
  return values.stencil ? fmt::format("{} stencil {}", text, *values.stencil) : text;
}

std::string entryText(const Frame& frame, const PixelHistory& history, const PixelHistory::Entry& entry,
                      bool namesSample) {
  const Node& node = frame.nodes[entry.node];
  const std::string change =
      valuesText(history, entry.before) == valuesText(history, entry.after)
          ? ""
          : fmt::format("  {} -> {}\n", valuesText(history, entry.before), valuesText(history, entry.after));
  if (entry.kind != entry.kFragment)
    return printable(fmt::format("call {} ({}): {}", node.call, node.title,
                                 entry.kind == entry.kClear ? "cleared" : "written")) +
           '\n' + change;
  std::string text = fmt::format("draw {}, primitive {}", node.draw, entry.primitive);
  if (namesSample) text += fmt::format(", sample {}", entry.sample);
  text += fmt::format(": {}", infoOf(entry.fate).name);
  if (entry.output) text += fmt::format("; output ({:.6g})", fmt::join(*entry.output, ", "));
  if (entry.depth) text += "; depth " + numberText(*entry.depth);
  if (entry.fate == Fate::kFailedDepth && entry.before.depth) text += " against " + numberText(*entry.before.depth);
  return text + '\n' + change;
}

}  // namespace

void writeHistory(ValueWriter& out, const Frame& frame, const PixelHistory& history) {
  out.key("frame").number(frame.number);
  out.key("x").number(history.x);
  out.key("y").number(history.y);
  out.key("layer").number(history.subresource.layer);
  out.key("image").object([&] { writeImage(out, history.image); });
  writeNumbers(out.key("first"), channelsOf(history, history.first));
  writeNumbers(out.key("last"), channelsOf(history, history.last));
  out.key("history").list([&] {
    for (const PixelHistory::Entry& entry : history.entries) {
      const Node& node = frame.nodes[entry.node];
      out.object([&] {
        out.key("kind").name(kChangeKinds[entry.kind]);
        out.key("call").number(node.call);
        out.key("event").text(node.draw != 0 ? frame.draw(node.draw).command : node.title);
        if (entry.kind == entry.kFragment) {
          out.key("draw").number(node.draw);
          out.key("primitive").number(entry.primitive);
          out.key("sample").number(entry.sample);
          out.key("facing").name(entry.isBackFacing ? "back" : "front");
          out.key("fate").name(infoOf(entry.fate).name);
          entry.output ? writeNumbers(out.key("output"), *entry.output) : out.key("output").null();
          entry.depth ? out.key("depth").real(*entry.depth) : out.key("depth").null();
        }
        writeValues(out.key("before"), history, entry.before);
        writeValues(out.key("after"), history, entry.after);
      });
    }
  });
}

std::string historyText(const Frame& frame, const PixelHistory& history) {
  const NamedImage& image = history.image;
  std::string text = printable(fmt::format("Pixel {} {} of {} ({}; {})", history.x, history.y, image.object, image.role,
                                           imageText(image.image)));
  text += fmt::format("\nbefore frame {}: {}\n", frame.number, valuesText(history, {history.first}));
  const bool hasSamples = std::ranges::any_of(history.entries, [](const auto& entry) { return entry.sample != 0; });
  for (const PixelHistory::Entry& entry : history.entries) text += entryText(frame, history, entry, hasSamples);
  return text + fmt::format("after frame {}: {}\n", frame.number, valuesText(history, {history.last}));
}

}  // namespace vkreel::analysis
