// Notes what the queue executes, with all that is needed to run its draws again.
#pragma once

#include <deque>

#include "softdevice/observation/journal.h"
#include "softdevice/observer.h"
#include "softdevice/queue/executor.h"

namespace vkreel::soft {

// The clears and draws that the renderer rendered together. They are one step of the journal.
struct Batch {
  struct Item {
    size_t event = 0;
    const Draw* draw = nullptr;  // of one view; null for a clear
    Clear clear;
  };

  size_t step = 0;
  RenderTargets targets;
  uint32_t pass = observer::kNone;
  std::vector<Item> items;
};

// The moment just before an event.
struct Moment {
  size_t step = 0;
  const Batch* batch = nullptr;  // if one was open
  size_t items = 0;              // of that batch, that came earlier
};

struct LoggedDraw {
  GraphicsState fixed;
  std::array<Stage*, kStageCount> stages = {};
  Stage* fragmentStage = nullptr;  // even without a shader
  TargetFormats formats;
  IndexStream indices;
  std::array<std::span<const uint8_t>, kMaxVertexBindings> vertexBuffers;
  std::array<uint8_t, kMaxPushConstantBytes> pushConstants = {};
  Moment start;  // of its items, with their batch
  size_t views = 0;

  std::span<const Batch::Item> items() const {
    return views == 0 ? std::span<const Batch::Item>() : std::span(start.batch->items).subspan(start.items, views);
  }
};

struct LoggedDispatch {
  const Shader* shader = nullptr;
  std::vector<BoundResource> resources;
  std::array<uint8_t, kMaxPushConstantBytes> pushConstants = {};
};

// Null if the draw lacks the stage.
const ShaderBindings* bindingsOf(const Draw& draw, StageIndex stage);

// Draws stay in the renderer's arena, and what they point to outlasts its destruction. Only descriptor sets and the
// linkage of shader objects can change, and are copied.
class WorkLog final : public ExecutionListener {
 public:
  WorkLog(Executor& executor, Journal& journal) : executor_(executor), journal_(journal) {}

  void reached(const observer::Tag& tag) override;
  void beginDraw(const DrawCall& call) override;
  void drawn(const Draw& draw, const RenderTargets& targets) override;
  void cleared(const Clear& clear, const RenderTargets& targets) override;
  void dispatching(const StageCall& call) override;
  void reading(std::span<const uint8_t> bytes) override;
  void reading(const ImageDescriptor& image) override;
  void flushed() override;
  void endCommandBuffer() override;
  // Adds the moment at the end.
  void finish();

  // Throws an Error unless the event is a draw.
  const LoggedDraw& drawAt(size_t event) const;
  const LoggedDispatch& dispatchAt(size_t event) const { return dispatches_.at(event); }
  std::vector<size_t> writersOf(std::span<const uint8_t> bytes) const;

  std::vector<observer::Event> events;
  std::vector<observer::Pass> passes;
  std::vector<Moment> moments;
  std::deque<Batch> batches;
  std::vector<size_t> authors;  // the latest event at the end of each step

 private:
  void addEvent(observer::Event event);
  uint32_t currentPass();
  void addItem(Batch::Item item, const RenderTargets& targets);
  void endStep(bool forced);
  void preserve(const Shader& shader, const ShaderBindings& bindings);

  Executor& executor_;
  Journal& journal_;
  std::map<size_t, LoggedDraw> draws_;
  std::map<size_t, LoggedDispatch> dispatches_;
  std::optional<size_t> lastMark_;
  Batch* open_ = nullptr;
  uint64_t passSerial_ = 0;
  Arena memory_;
  std::deque<Linkage> linkages_;
  const Linkage* lastLinkage_ = nullptr;
  // No set changes while a command buffer runs, so its draws share their copies.
  std::map<std::pair<const Descriptor*, uint32_t>, const Descriptor*> copies_;
};

}  // namespace vkreel::soft
