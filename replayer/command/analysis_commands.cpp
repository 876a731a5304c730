// vkreel draws and vkreel pixel.

#include <fmt/format.h>

#include <algorithm>

#include "format/container/trace_reader.h"
#include "format/error.h"
#include "replayer/analysis/export.h"
#include "replayer/analysis/reports.h"
#include "replayer/command/commands.h"
#include "replayer/command/console.h"
#include "replayer/command/crash_report.h"
#include "replayer/environment/soft_environment.h"
#include "replayer/text/text.h"

namespace vkreel {
namespace {

using namespace analysis;

constexpr size_t kBatchSize = 64 << 10;

uint64_t onlyFrameOf(const std::string& tracePath) {
  const TraceReader reader(tracePath);
  const FrameRange held = {reader.firstFrame(), reader.lastFrame()};
  if (held.count() > 1) throw Error("--frame is required, since the trace has " + held.text());
  return held.first;
}

// The frame of a trace, replayed with a progress bar.
struct OpenFrame {
  OpenFrame(const std::string& tracePath, std::optional<uint64_t> number)
      : analysis(tracePath, {.onFrame = [this](uint64_t done, uint64_t goal) { bar.showFrame(done, goal); },
                             .onWarning = console::warn}) {
    useOnlySoftDevice();
    useNoLayers();
    reportReplayCrashes();
    frame = analysis.open(number ? *number : onlyFrameOf(tracePath));
  }

  console::ProgressBar bar;
  Analysis analysis;
  std::shared_ptr<const Frame> frame;
};

// Text goes out in batches, since a draw may have millions of primitives.
struct Output {
  void flush(bool isLast = false) {
    if (text.size() < kBatchSize && !isLast) return;
    console::printResult(text);
    text.clear();
  }

  std::string text;
};

size_t findStage(const DrawDetails& details, const std::string& name, size_t otherwise) {
  std::vector<std::string> names;
  names.reserve(details.stages.size());
  for (const StageDetails& stage : details.stages) names.emplace_back(nameOf(stage.stage));
  if (name.empty() || names.empty()) return otherwise;
  const auto found = std::ranges::find(names, name);
  if (found != names.end()) return found - names.begin();
  throw Error(fmt::format("draw {} has no {} stage: it has {}", details.info.number, name, fmt::join(names, ", ")));
}

void writePasses(ValueWriter& out, const Frame& frame) {
  out.key("passes").list([&] {
    for (size_t i = 0; i < frame.passes.size(); ++i) {
      out.object([&] {
        out.key("pass").number(i + 1);
        out.key("attachments").list([&] {
          for (const NamedImage& image : frame.passes[i].attachments) out.object([&] { writeImage(out, image); });
        });
      });
    }
  });
}

void printJson(OpenFrame& open, const AnalysisOptions& options, const DrawDetails* details) {
  const Frame& frame = *open.frame;
  Output output;
  ValueWriter out(output.text, Notation::Json);
  // Before anything is printed, so that a failure leaves no half of an object.
  std::vector<DrawSummary> summaries;
  for (size_t i = 0; !details && i < frame.draws.size(); ++i) summaries.push_back(open.analysis.summarize(i + 1));
  const PipelineView pipeline =
      details && options.showsState ? open.analysis.pipeline(details->info.number) : PipelineView();
  out.object([&] {
    out.key("frame").number(frame.number);
    out.key("draws").list([&] {
      for (size_t i = 0; i < summaries.size(); ++i)
        out.object([&] { writeDraw(out, frame, frame.draws[i], summaries[i]); });
      if (!details) return;
      out.object([&] {
        writeDraw(out, frame, details->info, details->summary);
        if (options.showsState) writePipeline(out, pipeline);
        writePrimitives(out, *details, [&] { output.flush(); });
      });
    });
    writePasses(out, frame);
    if (options.showsEvents) writeEvents(out, frame);
  });
  output.text += '\n';
  output.flush(true);
}

void printFrame(OpenFrame& open, const AnalysisOptions& options) {
  const Frame& frame = *open.frame;
  if (options.showsEvents) {
    console::printResult(eventsText(frame));
  } else if (frame.draws.empty()) {
    console::printResult(fmt::format("Frame {} has no draws\n", frame.number));
  }
  for (const DrawInfo& draw : frame.draws) {
    if (options.showsEvents || !console::printResult(drawText(frame, draw, open.analysis.summarize(draw.number))))
      break;
  }
}

void printDraw(OpenFrame& open, const AnalysisOptions& options, const DrawDetails& details) {
  Output output = {drawText(*open.frame, details.info, details.summary)};
  if (options.showsState) {
    output.text += '\n' + pipelineText(open.analysis.pipeline(details.info.number));
  } else if (!details.stages.empty()) {
    printPrimitives(details, findStage(details, options.stage, 0), [&](const std::string& lines) {
      output.text += lines;
      output.flush();
    });
  }
  output.flush(true);
}

// What the frame presented, or else what its last draw drew into.
const NamedImage& chooseImage(const Frame& frame, const AnalysisOptions& options) {
  const bool isPresented = !options.draw && !frame.presented.empty() &&
                           (options.attachment.empty() || options.attachment.starts_with("presented"));
  if (!isPresented && !options.draw && frame.draws.empty())
    throw Error(fmt::format("frame {} has no draws and presents nothing", frame.number));
  const uint64_t draw = options.draw.value_or(frame.draws.size());
  const std::vector<NamedImage>& images =
      isPresented ? frame.presented : frame.passes.at(frame.draw(draw).pass).attachments;
  if (images.empty()) throw Error(fmt::format("draw {} has no attachments", draw));
  const auto found =
      options.attachment.empty() ? images.begin() : std::ranges::find(images, options.attachment, &NamedImage::role);
  if (found != images.end()) return *found;
  std::vector<std::string> roles(images.size());
  std::ranges::transform(images, roles.begin(), &NamedImage::role);
  throw Error(fmt::format("there is no attachment {}: {} has {}", options.attachment,
                          isPresented ? "the present" : fmt::format("draw {}", draw), fmt::join(roles, ", ")));
}

}  // namespace

int runDraws(const std::string& tracePath, const AnalysisOptions& options, Notation notation) {
  if (!options.exportPath.empty()) checkExportPath(options.exportPath);
  OpenFrame open(tracePath, options.frame);
  std::optional<DrawDetails> details;
  if (!options.draw && !options.showsEvents) open.analysis.prepare();
  if (options.draw) details = open.analysis.inspect(*options.draw);
  if (details && !options.exportPath.empty()) {
    exportStage(*details, findStage(*details, options.stage, std::max<size_t>(details->stages.size(), 1) - 1),
                options.exportPath);
    console::note(fmt::format("wrote draw {} to {}", details->info.number, options.exportPath));
    if (notation == Notation::Text) return kFine;
  }
  if (notation == Notation::Json) {
    printJson(open, options, details ? &*details : nullptr);
    return kFine;
  }
  details ? printDraw(open, options, *details) : printFrame(open, options);
  const std::string trace = console::pathWord(tracePath);
  const std::string frame = fmt::to_string(open.frame->number);
  if (details) {
    console::suggest({"inspect", trace, "--frame", frame, "--draw", fmt::to_string(details->info.number)});
  } else if (open.frame->draws.empty()) {
    console::suggest({"inspect", trace, "--frame", frame});
  } else {
    console::suggest({"draws", trace, "--frame", frame, "--draw", "1"});
  }
  return kFine;
}

int runPixel(const std::string& tracePath, const AnalysisOptions& options, Notation notation) {
  OpenFrame open(tracePath, options.frame);
  const Frame& frame = *open.frame;
  const PixelHistory history =
      open.analysis.history(chooseImage(frame, options), {.layer = options.layer}, options.x, options.y);
  if (notation == Notation::Json) {
    console::printResult(jsonLine([&](ValueWriter& out) { writeHistory(out, frame, history); }));
    return kFine;
  }
  console::printResult(historyText(frame, history));
  const auto last = std::ranges::find_if(history.entries.rbegin(), history.entries.rend(), [](const auto& entry) {
    return entry.kind == entry.kFragment && entry.fate == Fate::kDrawn;
  });
  const std::string trace = console::pathWord(tracePath);
  const std::string number = fmt::to_string(frame.number);
  if (last != history.entries.rend()) {
    const std::string draw = fmt::to_string(frame.nodes[last->node].draw);
    console::printResult(fmt::format("The last fragment drawn is of draw {}, primitive {}\n", draw, last->primitive));
    console::suggest({"draws", trace, "--frame", number, "--draw", draw});
  } else {
    console::suggest({"draws", trace, "--frame", number, "--events"});
  }
  return kFine;
}

}  // namespace vkreel
