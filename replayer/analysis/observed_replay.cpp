#include "replayer/analysis/observed_replay.h"

#include <algorithm>

#include "replayer/playback/patience.h"

namespace vkreel::analysis {
namespace {

using playback::as;
using playback::isAnyOf;
using playback::Step;

std::string textOf(const char* text) { return text ? text : ""; }

CallNote noteOf(const Step& step, const TracePosition& position) {
  const auto label = [&](CallNote::Role role, const char* text) { return CallNote{role, position, textOf(text)}; };
  if (const auto* a = as<args::vkCmdBeginDebugUtilsLabelEXT>(step))
    return label(CallNote::kBeginLabel, a->pLabelInfo->pLabelName);
  if (const auto* a = as<args::vkQueueBeginDebugUtilsLabelEXT>(step))
    return label(CallNote::kBeginLabel, a->pLabelInfo->pLabelName);
  if (const auto* a = as<args::vkCmdDebugMarkerBeginEXT>(step))
    return label(CallNote::kBeginLabel, a->pMarkerInfo->pMarkerName);
  if (const auto* a = as<args::vkCmdInsertDebugUtilsLabelEXT>(step))
    return label(CallNote::kInsertLabel, a->pLabelInfo->pLabelName);
  if (const auto* a = as<args::vkQueueInsertDebugUtilsLabelEXT>(step))
    return label(CallNote::kInsertLabel, a->pLabelInfo->pLabelName);
  if (const auto* a = as<args::vkCmdDebugMarkerInsertEXT>(step))
    return label(CallNote::kInsertLabel, a->pMarkerInfo->pMarkerName);
  if (isAnyOf<args::vkCmdEndDebugUtilsLabelEXT, args::vkQueueEndDebugUtilsLabelEXT, args::vkCmdDebugMarkerEndEXT>(step))
    return {CallNote::kEndLabel, position};
  if (isAnyOf<args::vkQueueSubmit, args::vkQueueSubmit2>(step)) return {CallNote::kSubmit, position};
  return {as<args::vkEndCommandBuffer>(step) ? CallNote::kEndBuffer : CallNote::kCommand, position};
}

}  // namespace

ObservedReplay::ObservedReplay(const std::string& path, ReplayOptions options, bool marksCalls)
    : options_(std::move(options)), marksCalls_(marksCalls), reader_(path) {
  options_.device = "soft";
  player_ = std::make_unique<playback::Player>(reader_, options_, static_cast<Listener*>(this));
}

// What is still waiting for the host must not run on memory that has been put back in time.
ObservedReplay::~ObservedReplay() {
  if (isRecording_) cancel();
}

void ObservedReplay::cancel() {
  const std::scoped_lock lock(mutex_);
  isCancelled_ = true;
  for (const ObservedDevice& each : devices_) each.observer.cancel();
}

// A VkResult says little, but the driver has said why.
void ObservedReplay::play(uint64_t frame) {
  try {
    player_->playThrough(frame);
    player_->settle();
  } catch (const Error& error) {
    if (isCancelled_) throw Error("the replay was cancelled");
    const std::string_view text = error.what();
    const std::string reason = devices_.empty() ? "" : devices_.front().observer.lastMessage();
    if (reason.empty() || text.find("VK_ERROR_") == std::string_view::npos) throw;
    throw Error(std::string(text) + "; " + reason);
  }
  if (framesPlayed() < frame) throw Error("the trace ends before frame " + std::to_string(frame) + " does");
}

void ObservedReplay::leaveFrame(bool recordsNext) {
  for (ObservedDevice& each : devices_) {
    recordsNext ? each.observer.restart() : each.observer.resume();
    each.objects.forgetFrame();
  }
  isRecording_ = recordsNext;
  const std::scoped_lock lock(mutex_);
  devices_.remove_if([](const ObservedDevice& each) { return each.retired != nullptr; });
}

void ObservedReplay::playThrough(uint64_t frame) {
  if (isRecording_) leaveFrame(false);
  play(frame);
}

void ObservedReplay::record(uint64_t frame) {
  if (isRecording_ && frame == framesPlayed() + 1) {
    leaveFrame(true);
  } else {
    playThrough(frame - 1);
    isRecording_ = true;
    for (const ObservedDevice& each : devices_) each.observer.start();
  }
  presented_.clear();
  play(frame);
  for (ObservedDevice& each : devices_) {
    each.observer.stop();
    each.objects.gather(each.device, each.observer);
  }
}

ObservedDevice& ObservedReplay::find(const playback::Device& device) {
  return *std::ranges::find(devices_, &device, [](const ObservedDevice& each) { return &each.device; });
}

void ObservedReplay::created(playback::Device& device) {
  observer::Device* observer = observer::observe(device.handle, device.instance->vk.vkGetDeviceProcAddr);
  if (!observer) throw playback::SetupError(observer::kOtherVersion);
  const std::scoped_lock lock(mutex_);
  devices_.push_back({device, *observer});
  if (isRecording_) observer->start();
}

void ObservedReplay::retire(std::unique_ptr<playback::Device> device) {
  ObservedDevice& observed = find(*device);
  observed.retired = std::move(device);
  if (isRecording_) return;
  std::erase_if(presented_, [&](const Presentation& each) { return each.device == &observed; });
  const std::scoped_lock lock(mutex_);
  devices_.remove_if([&](const ObservedDevice& each) { return &each == &observed; });
}

void ObservedReplay::presenting(playback::Device& device, const PresentedImage& image) {
  ObservedDevice& observed = find(device);
  if (!presented_.empty() && presented_.back().call != position_.call) presented_.clear();
  presented_.push_back({&observed, observed.observer.colorOf(image.image), image.image, position_.call});
}

void ObservedReplay::noteObjects(ObservedDevice& observed, const Step& step) const {
  const auto keyOf = [&](VkObjectType type, uint64_t captured) {
    return Objects::Key(type, step.device->handles.find({type, captured}));
  };
  if (const auto* a = as<args::vkSetDebugUtilsObjectNameEXT>(step)) {
    observed.objects.name(keyOf(a->pNameInfo->objectType, a->pNameInfo->objectHandle),
                          textOf(a->pNameInfo->pObjectName));
  } else if (const auto* b = as<args::vkDebugMarkerSetObjectNameEXT>(step)) {
    // The two enumerations agree on the types of Vulkan 1.0.
    observed.objects.name(keyOf(static_cast<VkObjectType>(b->pNameInfo->objectType), b->pNameInfo->object),
                          textOf(b->pNameInfo->pObjectName));
  } else if (const auto* c = as<args::vkCreateRenderPass>(step)) {
    observed.objects.addRenderPass(handleValue(*c->pRenderPass), *c->pCreateInfo);
  } else if (const auto* d = as<args::vkCreateRenderPass2>(step)) {
    observed.objects.addRenderPass(handleValue(*d->pRenderPass), *d->pCreateInfo);
  }
  for (const Site& site : step.sites) {
    for (size_t i = 0; site.field->kind == Kind::Handle && site.field->has(Field::kDestroyed) && i < site.count; ++i) {
      const auto captured = load<uint64_t>(site.first + i * site.field->size);
      const Objects::Key key = keyOf(static_cast<VkObjectType>(site.field->target), captured);
      if (key.second != 0) observed.objects.destroying(key, captured, isRecording_);
    }
  }
}

// Commands are marked in every frame, since a later one may submit them.
void ObservedReplay::mark(ObservedDevice& observed, const Step& step, const TracePosition& position) const {
  CallNote note = noteOf(step, position);
  const auto first = load<uint64_t>(step.arguments);
  if (step.command.moment == Moment::InCommandBuffer || note.role == CallNote::kEndBuffer) {
    if (as<args::vkBeginCommandBuffer>(step)) return;
    observed.observer.mark(toHandle<VkCommandBuffer>(step.device->resolve({VK_OBJECT_TYPE_COMMAND_BUFFER, first})),
                           std::make_shared<CallNote>(std::move(note)));
  } else if (isRecording_ && note.role != CallNote::kCommand) {
    if (note.role == CallNote::kSubmit)
      note.text =
          observed.objects.givenName({VK_OBJECT_TYPE_QUEUE, step.device->resolve({VK_OBJECT_TYPE_QUEUE, first})});
    observed.observer.mark(std::make_shared<CallNote>(std::move(note)));
  }
}

void ObservedReplay::beforeCall(const Step& step, const TracePosition& position) {
  if (isCancelled_) throw Error("the replay was cancelled");
  position_ = position;
  if (!step.device || !marksCalls_) return;
  ObservedDevice& observed = find(*step.device);
  if (step.command.moment != Moment::InCommandBuffer) noteObjects(observed, step);
  mark(observed, step, position);
}

void ObservedReplay::afterCall(const Step& step, const TracePosition& position) {
  if (const auto* a = as<args::vkBeginCommandBuffer>(step); a && marksCalls_) {
    ObservedDevice& observed = find(*step.device);
    const std::string name = observed.objects.givenName({VK_OBJECT_TYPE_COMMAND_BUFFER, handleValue(a->commandBuffer)});
    observed.observer.mark(a->commandBuffer,
                           std::make_shared<CallNote>(CallNote{CallNote::kBeginBuffer, position, name}));
  }
  // The host's next writes then fall between the device's, and not into one of them.
  if (isRecording_ && isAnyOf<args::vkQueueSubmit, args::vkQueueSubmit2>(step))
    step.device->catchUp(step.device->hostSignals.mayBeAwaited() ? playback::kBriefPatience : playback::kPatience);
}

}  // namespace vkreel::analysis
