#include "inspector_gui/document/document.h"

#include <QFile>

#include "format/error.h"
#include "inspector_gui/widgets/parts.h"
#include "replayer/analysis/export.h"

namespace vkreel::inspector {

Document::Document() : worker_(std::make_unique<Worker>([this](const QString& text) { Q_EMIT failed(text); })) {
  worker_->onProgress = [this] { Q_EMIT busyChanged(); };
}

Document::~Document() {
  if (analysis_) analysis_->cancel();
  worker_.reset();
}

void Document::later(const std::function<void()>& action) {
  QMetaObject::invokeMethod(this, action, Qt::QueuedConnection);
}

void Document::open(const QString& file, uint64_t atFrame, uint32_t atDraw) {
  if (analysis_) analysis_->cancel();
  path = file;
  calls.reset();
  frames = {1, 0};
  frameNumber = 0;
  forgetFrame();
  selectCall(0);
  Q_EMIT traceChanged();
  // The old replay ends with the job, and so off this thread.
  worker_->post(kTrace, [this, old = std::exchange(analysis_, nullptr), name = QFile::encodeName(file).toStdString(),
                         atFrame, atDraw](const auto&) {
    const auto warn = [this](const std::string& text) { later([this, text] { Q_EMIT warned(plain(text)); }); };
    const auto onFrame = [this](uint64_t done, uint64_t goal) {
      later([this, done, goal] { Q_EMIT progressed(done, goal); });
    };
    auto list = std::make_shared<CallList>(name, warn);
    auto analysis = std::make_shared<Analysis>(name, ReplayOptions{.onFrame = onFrame, .onWarning = warn});
    return [this, list, analysis, atFrame, atDraw] {
      calls = list;
      analysis_ = analysis;
      frames = {list->reader().firstFrame(), list->reader().lastFrame()};
      Q_EMIT traceChanged();
      selectFrame(atFrame != 0 ? atFrame : frames.first, atDraw != 0 ? atDraw : kNone);
    };
  });
}

void Document::forgetFrame() {
  worker_->drop(kFrame);
  frame.reset();
  summaries.clear();
  node = primitive = kNone;
  details.reset();
  pipeline.reset();
  history.reset();
  Q_EMIT frameChanged();
  Q_EMIT nodeChanged();
  Q_EMIT detailsChanged();
  Q_EMIT historyChanged();
}

void Document::selectFrame(uint64_t number, uint32_t atDraw) {
  if (!analysis_) return;
  frameNumber = std::clamp(number, frames.first, std::max(frames.first, frames.last));
  forgetFrame();
  worker_->post(kFrame, [this, analysis = analysis_, number, atDraw](const Worker::IsWanted& isWanted) {
    const std::shared_ptr<const Frame> opened = analysis->open(number, isWanted);
    if (opened) analysis->prepare();
    return [this, opened, atDraw] { showFrame(opened, atDraw); };
  });
}

void Document::showFrame(std::shared_ptr<const Frame> opened, uint32_t atDraw) {
  frame = std::move(opened);
  summaries.resize(frame->draws.size());
  Q_EMIT frameChanged();
  uint32_t first = frame->draws.empty() || atDraw == kNone ? frame->nodes.size() - 1 : frame->draws[0].node;
  try {
    if (atDraw != 0 && atDraw != kNone) first = frame->draw(atDraw).node;
  } catch (const Error& error) {
    Q_EMIT warned(error.what());
  }
  selectNode(first);
  summarizeFrom(1);
}

void Document::cancel() {
  if (analysis_) analysis_->cancel();
  worker_->drop(kTrace);
  forgetFrame();
  Q_EMIT failed("the replay was cancelled");
}

void Document::ask(Channel channel, const std::function<Worker::Reply(Analysis&)>& job) {
  if (!frame) return;
  worker_->post(channel, [this, analysis = analysis_, shown = frame, job](const auto&) -> Worker::Reply {
    try {
      return analysis->current() == shown.get() ? job(*analysis) : nullptr;
    } catch (const Error& error) {
      // Even a request that was replaced must tell of a replay that has ended.
      later([this, shown, isLost = analysis->current() == nullptr, text = plain(error.what())] {
        if (frame != shown) return;
        if (isLost) forgetFrame();
        Q_EMIT failed(text);
      });
      return nullptr;
    }
  });
}

// One draw at a time, so that whatever the user asks for goes first.
void Document::summarizeFrom(uint32_t draw) {
  if (draw > summaries.size()) return;
  ask(kSummaries, [this, draw](Analysis& analysis) {
    return [this, draw, summary = analysis.summarize(draw)] {
      summaries[draw - 1] = summary;
      Q_EMIT summaryArrived(draw);
      summarizeFrom(draw + 1);
    };
  });
}

void Document::selectNode(uint32_t index, uint32_t lastStagePrimitive) {
  if (!frame || index >= frame->nodes.size()) return;
  if (index == node) {
    if (lastStagePrimitive == kNone) return;
    if (details && details->info.node == index) return selectPrimitive(details->stages.size() - 1, lastStagePrimitive);
  }
  node = index;
  inspect(lastStagePrimitive);
  Q_EMIT nodeChanged();
  selectCall(frame->nodes[node].call);
}

// The last draw stays on show until the next is ready, so that stepping does not flicker.
void Document::inspect(uint32_t lastStagePrimitive) {
  ask(kDraw, [this, draw = frame->nodes[node].draw, layer = layer_, lastStagePrimitive](Analysis& analysis) {
    const auto bound = draw != 0 ? std::make_shared<const PipelineView>(analysis.pipeline(draw)) : nullptr;
    const auto found = draw != 0 ? std::make_shared<const DrawDetails>(analysis.inspect(draw, layer)) : nullptr;
    return [this, bound, found, lastStagePrimitive] {
      pipeline = bound;
      details = found;
      primitive = kNone;
      Q_EMIT detailsChanged();
      if (!found) return;
      summaries[found->info.number - 1] = found->summary;
      Q_EMIT summaryArrived(found->info.number);
      selectPrimitive(found->stages.size() - 1, lastStagePrimitive);
    };
  });
}

void Document::stepDraw(int by) {
  if (!frame) return;
  const auto isBeyond = [&](const DrawInfo& draw) { return by > 0 ? draw.node > node : draw.node >= node; };
  const auto beyond = std::ranges::find_if(frame->draws, isBeyond) - frame->draws.begin();
  const ptrdiff_t index = by > 0 ? beyond : beyond - 1;
  if (index >= 0 && index < std::ssize(frame->draws)) selectNode(frame->draws[index].node);
}

void Document::selectCall(uint64_t number) {
  if (std::exchange(call, number) != number) Q_EMIT callChanged();
}

void Document::selectPrimitive(size_t ofStage, uint32_t number) {
  const bool exists = details && ofStage < details->stages.size() && number < details->stages[ofStage].count();
  stage = exists ? ofStage : 0;
  primitive = exists ? number : kNone;
  Q_EMIT primitiveChanged();
}

std::vector<uint32_t> Document::selectedAt(size_t otherStage) const {
  if (!details || primitive == kNone || otherStage >= details->stages.size()) return {};
  if (otherStage < stage) return {details->ancestorOf(stage, primitive, otherStage)};
  return details->descendantsOf(stage, primitive, otherStage);
}

void Document::selectLayer(uint32_t layer) {
  if (std::exchange(layer_, layer) != layer && selectedNode()) inspect(kNone);
}

void Document::selectPixel(const NamedImage& image, const observer::Subresource& subresource, uint32_t x, uint32_t y,
                           bool leadsToDraw) {
  ask(kHistory, [=, this](Analysis& analysis) {
    return [this, leadsToDraw,
            found = std::make_shared<const PixelHistory>(analysis.history(image, subresource, x, y))] {
      history = found;
      Q_EMIT historyChanged();
      const auto last =
          std::ranges::find(found->entries.rbegin(), found->entries.rend(), Fate::kDrawn, &PixelHistory::Entry::fate);
      if (leadsToDraw && last != found->entries.rend())
        selectNode(last->node, last->kind == last->kFragment ? last->primitive : kNone);
    };
  });
}

void Document::readImage(Instant instant, const NamedImage& image, const observer::Subresource& subresource,
                         const std::function<void(std::shared_ptr<const observer::Texels>)>& done) {
  ask(kImage, [=](Analysis& analysis) {
    return [done, texels = std::make_shared<const observer::Texels>(analysis.read(instant, image, subresource))] {
      done(texels);
    };
  });
}

void Document::readBuffer(const NamedBuffer& buffer, const std::function<void(std::vector<uint8_t>)>& done) {
  if (!details) return;
  ask(kBuffer, [=, instant = details->info.before](Analysis& analysis) {
    return [done, bytes = std::make_shared<std::vector<uint8_t>>(analysis.read(instant, buffer))] {
      done(std::move(*bytes));
    };
  });
}

void Document::exportStage(size_t index, const QString& file) {
  if (!details) return;
  ask(kExport, [this, draw = details, index, file](Analysis&) {
    analysis::exportStage(*draw, index, QFile::encodeName(file).toStdString());
    return [this, file] { Q_EMIT informed("Wrote " + file); };
  });
}

}  // namespace vkreel::inspector
