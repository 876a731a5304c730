#include "softdevice/observation/work_log.h"

#include <utility>

#include "softdevice/common/error.h"
#include "softdevice/observation/images.h"

namespace vkreel::soft {
namespace {

static_assert(observer::Pass::kDepth == kDepthTarget && observer::Pass::kStencil == kStencilTarget);
static_assert(int{observer::DrawArguments::kClusters} == DrawCall::kClusters);

VkPrimitiveTopology topologyOf(const DrawCall& call, const BoundState& state) {
  const Stage* mesh = state.stages[kMeshStage];
  if (!call.isMesh() || mesh == nullptr) return state.fixed.topology;
  constexpr VkPrimitiveTopology kLists[] = {VK_PRIMITIVE_TOPOLOGY_POINT_LIST, VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
                                            VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
  return kLists[static_cast<int>(outputClassOf(*mesh->shader())) - 1];
}

}  // namespace

const ShaderBindings* bindingsOf(const Draw& draw, StageIndex stage) {
  if (stage == kVertexStage) return draw.vertexRoutine != nullptr ? &draw.vertex.bindings : nullptr;
  if (stage == kFragmentStage) return draw.fragmentRoutine != nullptr ? &draw.fragment.bindings : nullptr;
  if (draw.stages == nullptr) return nullptr;
  for (const StageCall* call : draw.stages->all()) {
    if (call->shader != nullptr && stageIndex(call->shader->stage) == stage) return &call->constants.bindings;
  }
  return nullptr;
}

void WorkLog::endStep(bool forced) {
  journal_.endStep(forced);
  authors.resize(journal_.steps(), std::max<size_t>(events.size(), 1) - 1);
}

uint32_t WorkLog::currentPass() {
  const Rendering* rendering = executor_.pass.rendering();
  if (rendering == nullptr) return observer::kNone;
  if (std::exchange(passSerial_, executor_.pass.serial()) != executor_.pass.serial()) {
    observer::Pass& pass = passes.emplace_back();
    for (uint32_t i = 0; i < kTargetCount; ++i) {
      const Rendering::Attachment& attachment = rendering->targets[i];
      if (attachment.view != nullptr) pass.attachments[i] = publish(*attachment.view);
      if (attachment.resolveView != nullptr) pass.resolveAttachments[i] = publish(*attachment.resolveView);
    }
    pass.area = rendering->area.toVulkan();
    pass.layers = rendering->layersInUse();
  }
  return passes.size() - 1;
}

void WorkLog::addEvent(observer::Event event) {
  if (open_ == nullptr) endStep(false);
  moments.push_back(open_ != nullptr ? Moment{open_->step, open_, open_->items.size()} : Moment{journal_.steps()});
  event.pass = currentPass();
  events.push_back(std::move(event));
}

void WorkLog::reached(const observer::Tag& tag) {
  lastMark_ = events.size();
  addEvent({tag});
}

void WorkLog::reading(std::span<const uint8_t> bytes) {
  if (lastMark_) events[*lastMark_].sources.push_back({bytes});
}

void WorkLog::reading(const ImageDescriptor& image) {
  if (lastMark_) events[*lastMark_].sources.push_back({.image = publish(image)});
}

void WorkLog::dispatching(const StageCall& call) {
  if (!lastMark_ || dispatches_.contains(*lastMark_)) return;
  events[*lastMark_].dispatch = std::to_array(call.constants.count);
  const ShaderBindings& bindings = call.constants.bindings;
  LoggedDispatch& logged =
      dispatches_[*lastMark_] = {call.shader,
                                 {bindings.resources, bindings.resources + call.shader->resources.size()},
                                 executor_.state.pushConstants};
  // The next dispatch reuses the memory of this one's descriptors, so their addresses are no key.
  auto ofDraws = std::exchange(copies_, {});
  preserve(*call.shader, {logged.resources.data()});
  copies_ = std::move(ofDraws);
}

void WorkLog::beginDraw(const DrawCall& call) {
  const BoundState& state = executor_.state;
  const auto& [count, instanceCount, first, vertexOffset, firstInstance] = call.range;
  draws_[events.size()] = {state.fixed,   state.stages,        &executor_.fragmentStage(), executor_.pass.formats,
                           state.indices, state.vertexBuffers, state.pushConstants};
  addEvent({.draw = {static_cast<observer::DrawArguments::Kind>(call.kind), count, instanceCount, first, vertexOffset,
                     firstInstance, call.grid, call.drawIndex, executor_.sequence.value_or(observer::kNone),
                     topologyOf(call, state), handle(const_cast<Pipeline*>(state.pipeline)), executor_.isSuppressed}});
}

void WorkLog::addItem(Batch::Item item, const RenderTargets& targets) {
  if (open_ == nullptr) {
    endStep(false);
    open_ = &batches.emplace_back(journal_.steps(), targets, currentPass());
  }
  item.event = std::max<size_t>(events.size(), 1) - 1;
  open_->items.push_back(item);
}

void WorkLog::preserve(const Shader& shader, const ShaderBindings& bindings) {
  for (BoundResource& bound : std::span(const_cast<BoundResource*>(bindings.resources), shader.resources.size())) {
    const Descriptor*& shared = copies_[{bound.descriptors, bound.count}];
    if (shared == nullptr) {
      auto* copy = memory_.allocate<Descriptor>(bound.count);
      std::copy_n(bound.descriptors, bound.count, copy);
      // An inline uniform block lies in its set.
      if (copy->data != nullptr && !journal_.holds(copy->data)) {
        copy->data = memory_.allocate<uint8_t>(copy->size);
        std::copy_n(bound.descriptors->data, copy->size, copy->data);
      }
      shared = copy;
    }
    bound.descriptors = shared;
    copies_[{shared, bound.count}] = shared;  // the views of a draw share their bindings
  }
}

void WorkLog::drawn(const Draw& draw, const RenderTargets& targets) {
  LoggedDraw& logged = draws_.rbegin()->second;
  for (uint32_t i = 0; i < kStageCount; ++i) {
    const ShaderBindings* bindings = bindingsOf(draw, static_cast<StageIndex>(i));
    if (bindings != nullptr && logged.stages[i] != nullptr) preserve(*logged.stages[i]->shader(), *bindings);
  }
  Draw* copy = memory_.copy(draw);
  // What these counted or captured is in the journal, and must not happen twice.
  copy->counters = nullptr;
  copy->samplesPassed = nullptr;
  copy->feedback = nullptr;
  if (executor_.state.pipeline == nullptr) {
    if (std::exchange(lastLinkage_, draw.linkage) != draw.linkage) linkages_.push_back(*draw.linkage);
    copy->linkage = &linkages_.back();
  }
  addItem({.draw = copy}, targets);
  if (logged.views++ == 0) logged.start = {open_->step, open_, open_->items.size() - 1};
}

void WorkLog::cleared(const Clear& clear, const RenderTargets& targets) { addItem({.clear = clear}, targets); }

void WorkLog::flushed() {
  lastLinkage_ = nullptr;
  if (std::exchange(open_, nullptr) != nullptr) endStep(true);
}

void WorkLog::endCommandBuffer() {
  copies_.clear();
  endStep(false);
}

void WorkLog::finish() {
  endStep(false);
  moments.push_back({journal_.steps()});
}

std::vector<size_t> WorkLog::writersOf(std::span<const uint8_t> bytes) const {
  std::vector<size_t> writers;
  auto batch = batches.begin();
  for (size_t step = 0; step < journal_.steps() && !events.empty(); ++step) {
    const Batch* rendered = batch != batches.end() && batch->step == step ? &*batch++ : nullptr;
    // An attachment that is not stored changes only for those who go back into its batch.
    const auto overlaps = [&](const TexelBox& target) {
      return target.format != nullptr && target.data < bytes.data() + bytes.size() &&
             bytes.data() < target.data + target.size();
    };
    if (!journal_.mayChange(step, bytes) &&
        (rendered == nullptr || std::ranges::none_of(rendered->targets.images, overlaps)))
      continue;
    for (size_t i = 0; rendered != nullptr && i < rendered->items.size(); ++i)
      writers.push_back(rendered->items[i].event);
    writers.push_back(authors[step]);
  }
  writers.erase(std::ranges::unique(writers).begin(), writers.end());
  return writers;
}

const LoggedDraw& WorkLog::drawAt(size_t event) const {
  const auto found = draws_.find(event);
  require(found != draws_.end(), "the event is not a draw");
  return found->second;
}

}  // namespace vkreel::soft
