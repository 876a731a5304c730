// The open trace and all that is selected in it. Panels know each other only through its signals.
#pragma once

#include "inspector_gui/document/worker.h"
#include "replayer/analysis/analysis.h"
#include "replayer/listing/call_list.h"

namespace vkreel::inspector {

using namespace analysis;

class Document : public QObject {
  Q_OBJECT

 public:
  Document();
  ~Document() override;

  // 0 stands for the first frame, and for that frame's end, where its picture is finished.
  void open(const QString& file, uint64_t atFrame, uint32_t atDraw);
  // Here 0 is the first draw, and kNone the end.
  void selectFrame(uint64_t number, uint32_t atDraw = 0);
  // `primitive` is one of the last stage.
  void selectNode(uint32_t index, uint32_t primitive = kNone);
  void stepDraw(int by);
  void selectCall(uint64_t number);
  void selectPrimitive(size_t ofStage, uint32_t number);
  void selectLayer(uint32_t layer);
  // With `leadsToDraw`, the fragment that was drawn there last is selected once it is known.
  void selectPixel(const NamedImage& image, const observer::Subresource& subresource, uint32_t x, uint32_t y,
                   bool leadsToDraw);
  void cancel();

  // Each calls back unless something newer was asked for.
  void readImage(Instant instant, const NamedImage& image, const observer::Subresource& subresource,
                 const std::function<void(std::shared_ptr<const observer::Texels>)>& done);
  void readBuffer(const NamedBuffer& buffer, const std::function<void(std::vector<uint8_t>)>& done);
  void exportStage(size_t index, const QString& file);

  // From any thread. Counting primitives in the background is not being busy.
  bool isBusy() const { return worker_->isBusyBelow(kSummaries); }
  const Node* selectedNode() const { return frame && node != kNone ? &frame->nodes[node] : nullptr; }
  // The selected primitive as another stage has it: the one that it came from, or all that it became.
  std::vector<uint32_t> selectedAt(size_t otherStage) const;

  // These are for reading. A pointer is null until its content is known.
  QString path;
  std::shared_ptr<CallList> calls;
  FrameRange frames = {1, 0};
  uint64_t frameNumber = 0;
  std::shared_ptr<const Frame> frame;
  std::vector<std::optional<DrawSummary>> summaries;  // by draw, from 0
  uint32_t node = kNone;
  uint64_t call = 0;
  std::shared_ptr<const DrawDetails> details;
  std::shared_ptr<const PipelineView> pipeline;
  size_t stage = 0;  // that the selected primitive is of
  uint32_t primitive = kNone;
  std::shared_ptr<const PixelHistory> history;

 Q_SIGNALS:
  void traceChanged();
  void frameChanged();
  void summaryArrived(uint32_t draw);
  void nodeChanged();
  void callChanged();
  void detailsChanged();
  void primitiveChanged();
  void historyChanged();
  void imageOpened(const vkreel::analysis::NamedImage& image);
  void bufferOpened(const vkreel::analysis::BoundResource& resource);
  void busyChanged();
  void progressed(uint64_t done, uint64_t goal);
  void failed(const QString& text);
  void warned(const QString& text);
  void informed(const QString& text);

 private:
  enum Channel : int { kTrace, kFrame, kDraw, kImage, kHistory, kBuffer, kExport, kSummaries };

  // The job runs only while the replay is still in the frame that the window shows.
  void ask(Channel channel, const std::function<Worker::Reply(Analysis&)>& job);
  void forgetFrame();
  void showFrame(std::shared_ptr<const Frame> opened, uint32_t atDraw);
  void inspect(uint32_t lastStagePrimitive);
  void summarizeFrom(uint32_t draw);
  void later(const std::function<void()>& action);

  std::shared_ptr<Analysis> analysis_;
  uint32_t layer_ = 0;
  std::unique_ptr<Worker> worker_;
};

}  // namespace vkreel::inspector
