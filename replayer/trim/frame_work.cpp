#include "replayer/trim/frame_work.h"

#include <algorithm>

#include "format/device/device_calls.h"
#include "format/error.h"
#include "replayer/trim/call_decoder.h"

namespace vkreel::trim {
namespace {

using Role = RecordedCommand::Role;
using Scope = RecordedCommand::Scope;

struct Rule {
  std::string_view prefix;
  Role role;
  Scope::Kind scope = Scope::kLabel;
};

// The first that fits counts.
constexpr Rule kRules[] = {
    {"vkCmdDraw", Role::Draw},
    {"vkCmdExecuteGenerated", Role::Draw},
    {"vkCmdDispatch", Role::Dispatch},
    {"vkCmdPreprocessGenerated", Role::Dispatch},
    {"vkCmdCopyQuery", Role::Other},
    {"vkCmdCopy", Role::Transfer},
    {"vkCmdBlit", Role::Transfer},
    {"vkCmdResolve", Role::Transfer},
    {"vkCmdClearColorImage", Role::ClearImage},
    {"vkCmdPipelineBarrier", Role::Barrier},
    {"vkCmdSetEvent", Role::SetEvent},
    {"vkCmdResetEvent", Role::SetEvent},
    {"vkCmdWaitEvents", Role::WaitEvents},
    {"vkCmdBeginRender", Role::BeginPass},
    {"vkCmdNextSubpass", Role::NextSubpass},
    {"vkCmdEndRender", Role::EndPass},
    {"vkCmdBeginDebugUtilsLabel", Role::Open},
    {"vkCmdEndDebugUtilsLabel", Role::Close},
    {"vkCmdDebugMarkerBegin", Role::Open},
    {"vkCmdDebugMarkerEnd", Role::Close},
    {"vkCmdBeginConditionalRendering", Role::Open, Scope::kCondition},
    {"vkCmdEndConditionalRendering", Role::Close, Scope::kCondition},
    {"vkCmdBeginTransformFeedback", Role::Open, Scope::kFeedback},
    {"vkCmdEndTransformFeedback", Role::Close, Scope::kFeedback},
    {"vkCmdBeginQuery", Role::Open, Scope::kQuery},
    {"vkCmdEndQuery", Role::Close, Scope::kQuery},
    {"vkCmdExecuteCommands", Role::Execute},
};

struct CommandBufferFacts : Facts {
  uint64_t pool = 0;
  std::vector<std::shared_ptr<const RecordedCommand>> commands;
};

// The first attachment that a blit can show is the picture.
void offerPicture(RecordedCommand& begin, const ObjectPtr& view, VkImageLayout layout, VkRect2D area) {
  const ObjectPtr image = view ? view->facts<ViewFacts>().image : nullptr;
  if (begin.picture || !image || layout == VK_IMAGE_LAYOUT_UNDEFINED) return;
  const VkImageCreateInfo& info = image->facts<ResourceFacts>().image;
  const VkImageSubresourceRange& range = view->facts<ViewFacts>().range;
  if (info.samples != VK_SAMPLE_COUNT_1_BIT || info.imageType != VK_IMAGE_TYPE_2D ||
      aspectsOf(info.format)[0] != VK_IMAGE_ASPECT_COLOR_BIT || nameOf(info.format).find("INT") != std::string::npos) {
    return;
  }
  begin.picture = {image, {VK_IMAGE_ASPECT_COLOR_BIT, range.baseMipLevel, range.baseArrayLayer, 1}, layout, area};
}

void describePass(const Call& call, const VkRenderPassBeginInfo& info, RecordedCommand& begin) {
  const auto* pass = call.facts<RenderPassFacts>(VK_OBJECT_TYPE_RENDER_PASS, info.renderPass);
  if (!pass) return;
  begin.feedsItself = pass->feedsItself;
  const std::vector<ObjectPtr> views = attachmentsOf(call, info);
  for (size_t i = 0; i < std::min(views.size(), pass->attachments.size()); ++i) {
    offerPicture(begin, views[i], pass->attachments[i].storedIn, info.renderArea);
  }
}

void describePass(const Call& call, const VkRenderingInfo& info, RecordedCommand& begin) {
  begin.resumes = info.flags & VK_RENDERING_RESUMING_BIT;
  begin.suspends = info.flags & VK_RENDERING_SUSPENDING_BIT;
  const auto offer = [&](VkImageView view, VkImageLayout layout) {
    offerPicture(begin, call.find(VK_OBJECT_TYPE_IMAGE_VIEW, view), layout, info.renderArea);
  };
  for (const auto& color : std::span(info.pColorAttachments, info.colorAttachmentCount)) {
    if (color.storeOp == VK_ATTACHMENT_STORE_OP_STORE) offer(color.imageView, color.imageLayout);
    offer(color.resolveImageView, color.resolveImageLayout);
  }
}

RecordedCommand describe(const Call& call, uint64_t number, Bytes bytes) {
  RecordedCommand recorded{number, &call.command, {bytes.begin(), bytes.end()}};
  const std::string_view name = call.command.name;
  const auto* rule = std::ranges::find_if(kRules, [&](const Rule& each) { return name.starts_with(each.prefix); });
  if (rule != std::end(kRules)) {
    recorded.role = rule->role;
    recorded.scope.kind = rule->scope;
  }
  recorded.change = stateChangeOf(call);
  if (!recorded.change.slots.empty()) recorded.role = Role::State;
  appendAccesses(call, recorded.accesses);
  // All four commands begin with the same parameters.
  if (recorded.scope.kind == Scope::kQuery) {
    const auto* parameters = static_cast<const uint8_t*>(call.arguments);
    recorded.scope.pool = load<uint64_t>(parameters + offsetof(args::vkCmdEndQuery, queryPool));
    recorded.scope.query = load<uint32_t>(parameters + offsetof(args::vkCmdEndQuery, query));
  }
  if (recorded.role == Role::WaitEvents) {
    for (const ObjectPtr& object : call.inputs()) recorded.awaited.push_back(object->handle);
  }
  if (const auto* a = call.as<args::vkCmdBeginRenderPass>()) describePass(call, *a->pRenderPassBegin, recorded);
  if (const auto* a = call.as<args::vkCmdBeginRenderPass2>()) describePass(call, *a->pRenderPassBegin, recorded);
  if (const auto* a = call.as<args::vkCmdBeginRendering>()) describePass(call, *a->pRenderingInfo, recorded);
  return recorded;
}

class WorkReader {
 public:
  explicit WorkReader(const std::string& path) : reader_(path), calls_(reader_) {}

  FrameWork read() {
    isInFrame_ = !reader_.header().hasSnapshot;
    for (Record record; reader_.next(record);) {
      if (record.event == Event::SnapshotEnd) isInFrame_ = true;
      if (record.event == Event::Call) noteCall(decode(record.body, 0));
      if (record.event == Event::Commands) noteCommands({record.body});
    }
    for (const auto& [object, call] : destroys_) work_.lastDestroys.insert(call);
    return std::move(work_);
  }

 private:
  Call decode(Bytes bytes, uint64_t commandBuffer) {
    const std::optional<Call> call = calls_.decode(bytes, commandBuffer);
    if (!call) throw Error("the frame has a command that is newer than this vkreel's Vulkan registry");
    return *call;
  }

  CommandBufferFacts& commandBuffer(uint64_t handle) const {
    const ObjectPtr object = calls_.objects.find(0, VK_OBJECT_TYPE_COMMAND_BUFFER, handle);
    if (!object) throw Error("there is no command buffer " + hexText(handle));
    return object->facts<CommandBufferFacts>();
  }

  void noteCall(const Call& call) {
    const auto* allocation = call.as<args::vkAllocateCommandBuffers>();
    for (const ObjectPtr& object : enterObjects(call, false)) {
      work_.freeHandle = std::max(work_.freeHandle, object->handle + 1);
      destroys_.erase({object->type, object->handle});
      if (call.as<args::vkGetSwapchainImagesKHR>()) work_.presentedSince = reader_.firstCall();
      if (allocation) commandBuffer(object->handle).pool = handleValue(allocation->pAllocateInfo->commandPool);
    }
    describePipelines(call);
    const bool submits = isInFrame_ && (call.as<args::vkQueueSubmit>() || call.as<args::vkQueueSubmit2>());
    call.forEachHandle([&](const Site& site, VkObjectType type, uint64_t handle) {
      if (submits && type == VK_OBJECT_TYPE_COMMAND_BUFFER) submit(call, handle);
      if (site.field->has(Field::kDestroyed) &&
          (type == VK_OBJECT_TYPE_PIPELINE_LAYOUT || type == VK_OBJECT_TYPE_DESCRIPTOR_UPDATE_TEMPLATE)) {
        destroys_[{type, handle}] = reader_.firstCall();
      }
    });
    if (const auto* a = call.as<args::vkQueuePresentKHR>()) work_.presented = presentedBy(call, *a->pPresentInfo);
    retireObjects(call);
  }

  void noteCommands(CommandsView commands) {
    const uint64_t handle = commands.commandBuffer();
    CommandBufferFacts& recording = commandBuffer(handle);
    uint64_t number = reader_.firstCall();
    commands.forEachCall([&](Bytes bytes) {
      const Call call = decode(bytes, handle);
      if (call.as<args::vkBeginCommandBuffer>()) {
        recording.commands.clear();
      } else if (!call.as<args::vkEndCommandBuffer>()) {
        recording.commands.push_back(std::make_shared<RecordedCommand>(describe(call, number, bytes)));
      }
      ++number;
    });
  }

  void submit(const Call& call, uint64_t handle) {
    const size_t first = work_.steps.size();
    run(handle, 0);
    work_.primaries.push_back({reader_.firstCall(), load<uint64_t>(call.arguments), call.device,
                               commandBuffer(handle).pool, handle, first, work_.steps.size()});
  }

  void run(uint64_t handle, int depth) {
    if (depth > kMaxNesting) throw Error("command buffers are nested more than 64 deep");
    for (const auto& command : commandBuffer(handle).commands) {
      if (command->role != Role::Execute) work_.steps.push_back(command);
      for (const Access& access : command->accesses) {
        if (access.kind == Access::Kind::Execute) run(access.range.offset, depth + 1);
      }
    }
  }

  TraceReader reader_;
  CallDecoder calls_;
  FrameWork work_;
  std::map<std::pair<VkObjectType, uint64_t>, uint64_t> destroys_;
  bool isInFrame_ = false;
};

}  // namespace

FrameWork FrameWork::of(const std::string& path) { return WorkReader(path).read(); }

const FrameWork::Primary& FrameWork::primaryOf(size_t step) const {
  return *std::ranges::upper_bound(primaries, step, {}, &Primary::endStep);
}

}  // namespace vkreel::trim
