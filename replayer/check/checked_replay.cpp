#include "replayer/check/checked_replay.h"

#include <algorithm>

#include "replayer/check/command_notes.h"
#include "replayer/check/device_rules.h"
#include "replayer/check/explain.h"
#include "replayer/playback/player.h"

namespace vkreel::checking {
namespace {

using observer::Violation;
using playback::Step;

const CommandNote* noteOf(const observer::Tag& tag) { return static_cast<const CommandNote*>(tag.get()); }

// A device gives its own limits to a trace that was captured on it.
void askForLimits(const playback::Instance& instance, ExtensionLimits& limits) {
  auto mesh = blank<VkPhysicalDeviceMeshShaderPropertiesEXT>();
  auto meshNv = blank<VkPhysicalDeviceMeshShaderPropertiesNV>(&mesh);
  auto generated = blank<VkPhysicalDeviceDeviceGeneratedCommandsPropertiesEXT>(&meshNv);
  auto properties = blank<VkPhysicalDeviceProperties2>(&generated);
  instance.vk.vkGetPhysicalDeviceProperties2(instance.physical, &properties);
  ExtensionLimits own;
  own.read(&generated);
  limits = {limits.mesh ? limits.mesh : own.mesh, limits.meshNv ? limits.meshNv : own.meshNv,
            limits.sequences ? limits.sequences : own.sequences};
}

class CheckedReplay final : playback::Listener {
 public:
  CheckedReplay(TraceReader& reader, const ReplayOptions& options, CheckResult& result)
      : firstFrame_(reader.firstFrame()), frames_(options.frames), result_(result), player_(reader, options, this) {}

  // What follows the last frame counts as one more, since a program that crashed has its last work there.
  void run() {
    for (uint64_t frame = firstFrame_; frame <= frames_.last; ++frame) {
      try {
        player_.playThrough(frame);
        player_.settle();
      } catch (const playback::SetupError&) {
        throw;
      } catch (const Error& error) {
        result_.failure = error.what();
      }
      collect(frame);
      if (!result_.failure.empty() || player_.framesPlayed() < frame) return;
      result_.lastFrame = frame;
      result_.frames += frames_.contains(frame) ? 1 : 0;
    }
  }

 private:
  struct CheckedDevice {
    observer::Device* observer = nullptr;
    VkPhysicalDevice physical = VK_NULL_HANDLE;  // as in the trace
    observer::Rules features;
    CommandNotes notes;
  };

  struct Work {
    observer::Stretch stretch;
    VkPhysicalDevice physical;

    uint64_t submit() const { return stretch.tag ? noteOf(stretch.tag)->position.call : 0; }
  };

  void beforeCall(const Step& step, const TracePosition& position) override {
    if (step.device) return mark(step, position);
    if (const auto* create = playback::as<args::vkCreateDevice>(step))
      next_ = {.physical = create->physicalDevice, .features = enabledFeatures(*create->pCreateInfo)};
    if (const auto* query = playback::as<args::vkGetPhysicalDeviceProperties2>(step); query && query->pProperties) {
      limits_[query->physicalDevice].read(query->pProperties->pNext);
      for (const auto& [device, checked] : devices_) applyRules(*device, checked);
    }
  }

  void afterCall(const Step& /*step*/, const TracePosition& /*position*/) override {}
  void presenting(playback::Device& /*device*/, const PresentedImage& /*image*/) override {}

  void created(playback::Device& device) override {
    next_.observer = observer::observe(device.handle, device.instance->vk.vkGetDeviceProcAddr);
    if (!next_.observer) throw playback::SetupError(observer::kOtherVersion);
    if (device.isCapturingDevice()) askForLimits(*device.instance, limits_[next_.physical]);
    applyRules(device, devices_.emplace_back(&device, next_).second);
  }

  void retire(std::unique_ptr<playback::Device> device) override {
    const auto entry = find(*device);
    takeAudit(entry->second);
    devices_.erase(entry);
  }

  using Devices = std::vector<std::pair<const playback::Device*, CheckedDevice>>;
  Devices::iterator find(const playback::Device& device) {
    return std::ranges::find(devices_, &device, &Devices::value_type::first);
  }

  void applyRules(const playback::Device& device, const CheckedDevice& checked) {
    checked.observer->check(
        withLimits(checked.features, device.capturing.properties.limits, limits_[checked.physical]));
  }

  void mark(const Step& step, const TracePosition& position) {
    CheckedDevice& checked = find(*step.device)->second;
    if (playback::isAnyOf<args::vkQueueSubmit, args::vkQueueSubmit2>(step))
      return checked.observer->mark(std::make_shared<CommandNote>(CommandNote{position}));
    if (auto note = checked.notes.follow(step, position)) {
      const uint64_t commands = step.device->resolve({VK_OBJECT_TYPE_COMMAND_BUFFER, load<uint64_t>(step.arguments)});
      checked.observer->mark(toHandle<VkCommandBuffer>(commands), std::move(note));
    }
  }

  void takeAudit(const CheckedDevice& checked) {
    for (observer::Stretch& stretch : checked.observer->takeAudit())
      work_.push_back({std::move(stretch), checked.physical});
  }

  // As in `vkreel draws`, devices take turns by the calls that submitted their work.
  void collect(uint64_t frame) {
    for (const auto& [device, checked] : devices_) takeAudit(checked);
    std::vector<Work> all = std::exchange(work_, {});
    if (!frames_.contains(frame)) return;
    std::ranges::stable_sort(all, {}, &Work::submit);
    uint32_t draws = 0;
    for (Work& work : all) {
      orderByDraw(work.stretch.violations);
      for (const Violation& violation : work.stretch.violations) add(violation, frame, draws, limits_[work.physical]);
      draws += work.stretch.draws;
    }
    result_.draws += draws;
  }

  // The faults of shaders come only when their pass is rendered. What has no draw stays after what came before it.
  static void orderByDraw(std::vector<Violation>& violations) {
    for (auto first = violations.begin(); first != violations.end();) {
      const auto last = std::ranges::find(first, violations.end(), observer::kNone, &Violation::draw);
      std::ranges::stable_sort(first, last, {}, &Violation::draw);
      first = last == violations.end() ? last : last + 1;
    }
  }

  void add(Violation violation, uint64_t frame, uint32_t earlierDraws, const ExtensionLimits& limits) {
    const CommandNote& note = *noteOf(violation.command);
    bool isAssumed = isLimitAssumed(violation.kind, limits);
    if (violation.kind == Violation::kSequenceCount) {
      if (note.preparedSequences != 0 && note.preparedSequences < violation.value) {
        violation.limit =
            isAssumed ? note.preparedSequences : std::min<uint64_t>(violation.limit, note.preparedSequences);
        isAssumed = false;
      }
      if (std::cmp_less_equal(violation.value, violation.limit)) return;
    }
    Finding finding = explain(violation, note.name);
    if (isAssumed) finding.text += " on some devices; the trace lacks the limit of the capturing one";
    finding.isError = !isAssumed;
    finding.frame = frame;
    finding.call = note.position.call;
    finding.command = note.position.command;
    if (violation.draw != observer::kNone) finding.draw = earlierDraws + violation.draw + 1;
    finding.pipeline = note.pipeline;
    result_.findings.add(std::move(finding), violation.kind);
  }

  uint64_t firstFrame_;  // of the trace
  FrameRange frames_;
  CheckResult& result_;
  std::map<VkPhysicalDevice, ExtensionLimits> limits_;
  CheckedDevice next_;  // the one that is being created
  Devices devices_;
  std::vector<Work> work_;  // of this frame
  playback::Player player_;
};

}  // namespace

CheckResult checkTrace(const std::string& tracePath, ReplayOptions options) {
  TraceReader reader(tracePath);
  options.frames.checkAgainst(reader.firstFrame(), reader.lastFrame());
  options.device = "soft";
  CheckResult result;
  CheckedReplay(reader, options, result).run();
  return result;
}

}  // namespace vkreel::checking
