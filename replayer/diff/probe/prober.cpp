#include "replayer/diff/probe/prober.h"

#include "format/device/side_work.h"
#include "replayer/playback/patience.h"

namespace vkreel::diff::probe {
namespace {

using playback::as;
using playback::Step;

// A command buffer for one submit that is recorded this long before the frames is not going to be part of them.
constexpr uint64_t kFramesInFlight = 8;

bool isDispatch(const Step& step) { return std::string_view(step.command.name).starts_with("vkCmdDispatch"); }

bool isDraw(const Step& step) {
  const std::string_view name = step.command.name;
  return name.starts_with("vkCmdDraw") || name.starts_with("vkCmdExecuteGenerated") || name == "vkCmdClearAttachments";
}

VkCommandBuffer commandBufferOf(const Step& step) { return toHandle<VkCommandBuffer>(load<uint64_t>(step.arguments)); }

std::vector<VkCommandBuffer> submittedBy(const Step& step) {
  std::vector<VkCommandBuffer> all;
  if (const auto* a = as<args::vkQueueSubmit>(step)) {
    for (const VkSubmitInfo& batch : std::span(a->pSubmits, a->submitCount))
      all.insert(all.end(), batch.pCommandBuffers, batch.pCommandBuffers + batch.commandBufferCount);
  } else if (const auto* b = as<args::vkQueueSubmit2>(step)) {
    for (const VkSubmitInfo2& batch : std::span(b->pSubmits, b->submitCount)) {
      for (const auto& info : std::span(batch.pCommandBufferInfos, batch.commandBufferInfoCount))
        all.push_back(info.commandBuffer);
    }
  }
  return all;
}

}  // namespace

void Prober::created(playback::Device& device) {
  deviceName_ = device.instance->traits.properties.deviceName;
  if (const std::string& driver = device.instance->driver; !driver.empty()) deviceName_ += ", " + driver;
}

void Prober::beforeCall(const Step& step, const TracePosition& position) {
  position_ = position;
  if (!step.device || !request_.readsPasses) return;
  DeviceState& state = devices_[step.device];
  state.attachments.keepContents(step);
  state.storage.beforeCall(step);
  if (!isDispatch(step) || request_.onlyCall != 0) return;
  VkCommandBuffer commands = step.device->find(VK_OBJECT_TYPE_COMMAND_BUFFER, commandBufferOf(step));
  if (!state.recordings[commands].isProbed) return;
  beforeDispatch_ = state.storage.copiesFor(step, commands);
  for (const auto& copy : beforeDispatch_) copy->record(commands, Copy::kEarlier);
}

void Prober::afterCall(const Step& step, const TracePosition&) {
  // The step that destroys a device still points to it.
  const auto found = devices_.find(step.device);
  if (found == devices_.end()) return;
  DeviceState& state = found->second;
  state.resources.note(step);
  state.attachments.note(step);
  state.storage.note(step);
  if (const auto* a = as<args::vkBeginCommandBuffer>(step)) {
    const bool isForOneSubmit = (a->pBeginInfo->flags & VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT) != 0;
    state.recordings[a->commandBuffer] = {!isForOneSubmit || position_.frame + kFramesInFlight >= frames_.first,
                                          isForOneSubmit};
  } else if (const auto* b = as<args::vkFreeCommandBuffers>(step)) {
    for (VkCommandBuffer commands : std::span(b->pCommandBuffers, b->commandBufferCount))
      state.recordings.erase(commands);
  } else if (step.command.moment == Moment::InCommandBuffer) {
    afterCommand(step, state);
  } else if (frames_.contains(position_.frame)) {
    collect(step, state, submittedBy(step));
  }
}

void Prober::afterCommand(const Step& step, DeviceState& state) {
  VkCommandBuffer commands = commandBufferOf(step);
  Recording& recording = state.recordings[commands];
  const auto add = [&](const std::vector<std::shared_ptr<Copy>>& copies, const TracePosition& author,
                       const std::vector<uint64_t>& draws) {
    for (const auto& copy : copies) {
      copy->record(commands, Copy::kLater);
      copy->output.call = author.call;
      copy->output.command = author.command;
      copy->output.draws = draws;
      recording.copies.push_back(copy);
    }
  };
  const std::string_view name = step.command.name;
  if (isDraw(step)) {
    recording.draws.push_back(position_.call);
  } else if (isDispatch(step)) {
    add(std::exchange(beforeDispatch_, {}), position_, {});
  } else if (name.starts_with("vkCmdBeginRender")) {
    recording.passStart = position_;
    recording.draws.clear();
  } else if (name.starts_with("vkCmdEndRender")) {
    if (recording.isProbed && (request_.onlyCall == 0 || request_.onlyCall == recording.passStart.call))
      add(state.attachments.copiesFor(step, commands), recording.passStart, recording.draws);
  } else if (const auto* a = as<args::vkCmdExecuteCommands>(step)) {
    for (VkCommandBuffer each : std::span(a->pCommandBuffers, a->commandBufferCount)) {
      const Recording secondary = state.recordings[each];
      recording.draws.insert(recording.draws.end(), secondary.draws.begin(), secondary.draws.end());
      recording.copies.insert(recording.copies.end(), secondary.copies.begin(), secondary.copies.end());
    }
  }
}

void Prober::collect(const Step& step, DeviceState& state, std::span<const VkCommandBuffer> submitted) {
  for (VkCommandBuffer commands : submitted) {
    Recording& recording = state.recordings[commands];
    if (recording.copies.empty()) continue;
    if (step.device->hostSignals.isAwaited())
      return step.session.report.warnHere("probe blocked",
                                          "work that waits for the host is compared only by what is presented");
    if (!step.device->waitForQueues(playback::kPatience)) playback::throwTimeout();
    for (const auto& copy : recording.copies) outputs_.push_back(copy->read());
    if (recording.isForOneSubmit) recording.copies.clear();
  }
}

void Prober::presenting(playback::Device& device, const PresentedImage& image) {
  if (!frames_.contains(position_.frame) || request_.onlyCall != 0) return;
  if (!device.catchUp(playback::kPatience)) playback::throwTimeout();
  const VkRect2D whole = {{}, image.extent};
  Copy copy(device.access, "the presented image",
            Slice{image.image, image.format, image.format, VK_IMAGE_ASPECT_COLOR_BIT, image.extent}, whole,
            image.layout);
  copy.output.isPresented = true;
  SideWork work(device.access, device.queueFamilies.at(device.presentQueue));
  copy.record(work.begin(), Copy::kLater);
  work.submit(device.presentQueue, {}, {});
  if (!work.wait(playback::kPatience)) playback::throwTimeout();
  outputs_.push_back(copy.read());
}

}  // namespace vkreel::diff::probe
