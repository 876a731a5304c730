#include "replayer/playback/replay.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <filesystem>

#include "replayer/playback/hooks/hooks.h"
#include "replayer/playback/patience.h"
#include "replayer/playback/read_ahead.h"

namespace vkreel {
namespace playback {
namespace {

using Clock = std::chrono::steady_clock;

Hooks makeHooks() {
  Hooks hooks;
  for (const auto add : {addPolicyHooks, addLifetimeHooks, addMemoryHooks, addDescriptorHooks, addPipelineHooks,
                         addSubmitHooks, addEventHooks, addWaitHooks, addSwapchainHooks}) {
    add(hooks);
  }
  return hooks;
}

// These can fail for some of their objects and not for others, which their hooks sort out.
constexpr TypeId kBatches[] = {
    TypeId::vkCreateGraphicsPipelines, TypeId::vkCreateComputePipelines, TypeId::vkCreateRayTracingPipelinesKHR,
    TypeId::vkCreateShadersEXT,        TypeId::vkBindBufferMemory2,      TypeId::vkBindImageMemory2,
};

bool hadNoEffect(const Command& command, const void* arguments) {
  return command.returnsVkResult && command.moment == Moment::After && resultOf(command, arguments) < 0 &&
         std::ranges::count(kBatches, command.parameters) == 0;
}

class Player {
 public:
  Player(TraceReader& reader, const ReplayOptions& options)
      : reader_(reader),
        lastFrame_(std::min(options.frames.last, reader.index().frames())),
        report_(options),
        session_{options, report_, result_, "vkreel: " + std::filesystem::path(reader.path()).filename().string()} {}

  // Whatever is torn down now is not the program's doing.
  ~Player() { report_.muteValidation(); }

  ReplayResult run() {
    result_.truncated = reader_.index().truncated;
    if (result_.truncated) {
      report_.warn(reader_.path() +
                   " is cut off, because the program was killed or the file is incomplete; it is replayed up "
                   "to its last whole record");
    }
    ReadAhead input(reader_, session_.options.frames.last);
    start_ = frameStart_ = Clock::now();
    for (bool isLast = false; !isLast && !result_.windowClosed;) {
      Batch& batch = input.next();
      placingErrors([&] { play(batch); });
      isLast = batch.isLast;
      if (!batch.error.empty()) failAfterSaving(batch.error);
    }
    report_.muteValidation();
    placingErrors([&] { finishDevices(); });
    result_.seconds = std::chrono::duration<double>(Clock::now() - start_).count();
    return result_;
  }

 private:
  template <class Work>
  void placingErrors(Work work) {
    try {
      work();
    } catch (const SetupError&) {
      throw;
    } catch (const std::exception& problem) {
      failAfterSaving(describe(Report::position()) + ": " + problem.what());
    }
  }

  // The frames before a failure are often what the user needs.
  [[noreturn]] void failAfterSaving(const std::string& message) {
    for (const auto& [captured, device] : session_.devices) {
      try {
        device->screenshots->save(kBriefPatience);
      } catch (const Error&) {
        break;
      }
    }
    throw Error(message);
  }

  void finishDevices() {
    for (const auto& [captured, device] : session_.devices) device->finish();
  }

  void play(Batch& batch) {
    for (const Batch::Item& item : batch.items) {
      Report::moveTo(item.position);
      if (item.kind == Batch::Kind::Call) [[likely]] {
        playCall(item, std::span(batch.decoded.sites).subspan(item.first, item.count));
      } else if (item.kind == Batch::Kind::MemoryWrite) {
        playWrite(batch.writes[item.first]);
      } else if (item.kind == Batch::Kind::PolledDevice) {
        catchUp(session_.deviceOf(item.polledDevice));
      } else {
        report_.warn(batch.warnings[item.first]);
      }
      if (item.endsFrame) endFrame(item.position.frame);
      if (result_.windowClosed) return;
    }
  }

  void playCall(const Batch::Item& item, std::span<const Site> sites) {
    const Command& command = *item.call.command;
    void* arguments = item.call.arguments;
    ++result_.calls;
    if (hadNoEffect(command, arguments)) return passOverFailure(command, arguments);
    Device* device = command.level == Level::Device ? &session_.deviceOf(load<uint64_t>(arguments)) : nullptr;
    Step step{session_, command, arguments, sites, device, item.position.frame};
    const Hooks::Hook hook = hooks_.find(command);
    hook ? hook(step, arguments) : step.proceed();
  }

  // After losing its device, a program may free what its work was using. Here that work is still running.
  void passOverFailure(const Command& command, const void* arguments) {
    if (command.level != Level::Device || resultOf(command, arguments) != VK_ERROR_DEVICE_LOST) return;
    report_.warnHere("lost",
                     "at capture this failed with VK_ERROR_DEVICE_LOST; the replay lets the work finish and goes on");
    if (!session_.deviceOf(load<uint64_t>(arguments)).catchUp(kPatience)) throwTimeout();
  }

  void playWrite(Batch::Write& write) {
    Device& device = session_.deviceOf(write.header.device);
    VirtualMemory& memory = *device.findMemory(write.header.memory);
    if (memory.write(std::move(write.header), write.data, write.mask, device.addresses))
      warnOfGuessedAddresses(report_, "buffers");
  }

  // Work that waits for the host in a way that was not foreseen never ends, so the replay has to go on without it.
  void catchUp(Device& device) {
    if (device.catchUp(device.hostSignals.mayBeAwaited() ? kBriefPatience : kPatience)) return;
    report_.warnHere("polled",
                     "the program may have watched memory for the device's work, which did not finish in time");
  }

  void endFrame(uint64_t frame) {
    const Clock::time_point now = Clock::now();
    if (session_.options.frames.contains(frame)) {
      ++result_.frames;
      result_.frameTimesMs.push_back(std::chrono::duration<double, std::milli>(now - frameStart_).count());
    } else {
      start_ = now;
    }
    frameStart_ = now;
    report_.frameDone(frame, lastFrame_);
  }

  TraceReader& reader_;
  const uint64_t lastFrame_;
  const Hooks hooks_ = makeHooks();
  ReplayResult result_;
  Report report_;
  Session session_;
  Clock::time_point start_;
  Clock::time_point frameStart_;
};

}  // namespace
}  // namespace playback

ReplayResult replay(const std::string& tracePath, const ReplayOptions& options) {
  playback::Report::moveTo({});
  TraceReader reader(tracePath);
  options.frames.checkAgainst(reader.index().frames());
  // Better now than after minutes of loading.
  if (options.window) const playback::DesktopWindow trial("");
  if (!options.screenshotFolder.empty()) {
    std::error_code error;
    std::filesystem::create_directories(options.screenshotFolder, error);
    if (error) throw Error(fmt::format("cannot create the folder {}: {}", options.screenshotFolder, error.message()));
  }
  return playback::Player(reader, options).run();
}

TracePosition currentReplayPosition() { return playback::Report::position(); }

}  // namespace vkreel
