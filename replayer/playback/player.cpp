#include "replayer/playback/player.h"

#include <algorithm>
#include <filesystem>

#include "format/registry/failures.h"
#include "replayer/playback/hooks/hooks.h"
#include "replayer/playback/kept_devices.h"
#include "replayer/playback/patience.h"

namespace vkreel::playback {
namespace {

constexpr size_t kPrefetchDistance = 512;

Hooks makeHooks() {
  Hooks hooks;
  for (const auto add : {addPolicyHooks, addLifetimeHooks, addMemoryHooks, addDescriptorHooks, addPipelineHooks,
                         addGeneratedCommandHooks, addSubmitHooks, addEventHooks, addWaitHooks, addSwapchainHooks}) {
    add(hooks);
  }
  return hooks;
}

std::string windowTitleFor(const std::filesystem::path& trace) { return "vkreel: " + trace.filename().string(); }

}  // namespace

Player::Player(TraceReader& reader, const ReplayOptions& options, Listener* listener)
    : reader_(reader),
      lastFrame_(std::min(options.frames.last, reader.lastFrame())),
      hooks_(makeHooks()),
      report_(options),
      session_{options,      report_,
               result_,      windowTitleFor(reader.path()),
               listener,     options.makesReadable || reader.header().hasSnapshot,
               reader.path()},
      input_(std::make_unique<ReadAhead>(reader, options.frames.last)) {
  if (!options.traceName.empty()) session_.windowTitle = windowTitleFor(options.traceName);
  result_.firstFrame = std::max(options.frames.first, reader.firstFrame());
  result_.truncated = reader.index().truncated;
  if (result_.truncated) {
    report_.warn(reader.path() +
                 " is cut off, because the program was killed or the file is incomplete; it is replayed up "
                 "to its last whole record");
  }
}

// Whatever is torn down now is not the program's doing.
Player::~Player() { report_.muteValidation(); }

void Player::placingErrors(const std::function<void()>& work) {
  try {
    work();
  } catch (const SetupError&) {
    throw;
  } catch (const std::exception& problem) {
    failAfterSaving(describe(report_.position()) + ": " + problem.what());
  }
}

void Player::playThrough(uint64_t frame) {
  const auto isAtStop = [&] {
    const Batch::Item* next = batch_ && played_ < batch_->items.size() ? &batch_->items[played_] : nullptr;
    return next && next->position.call >= stopCall_ &&
           (next->kind == Batch::Kind::Call || next->kind == Batch::Kind::FlatCalls);
  };
  const auto goesOn = [&] { return (framesPlayed_ < frame || isInSnapshot_) && !result_.windowClosed && !isAtStop(); };
  while (goesOn()) {
    if (batch_ && played_ == batch_->items.size()) {
      if (!batch_->error.empty()) failAfterSaving(batch_->error);
      if (batch_->isLast) return;
      batch_ = nullptr;
    }
    if (!batch_) {
      batch_ = &input_->next();
      played_ = 0;
    }
    placingErrors([&] {
      while (played_ < batch_->items.size() && goesOn()) play(batch_->items[played_++]);
    });
  }
}

void Player::playUpToCall(uint64_t call) {
  stopCall_ = call;
  playThrough(FrameRange::kOpen);
  stopCall_ = UINT64_MAX;
}

void Player::settle() {
  placingErrors([&] {
    finishRestoring();
    for (const auto& [captured, device] : session_.devices) catchUp(*device);
  });
}

ReplayResult Player::finish() {
  report_.muteValidation();
  placingErrors([&] {
    for (const auto& [captured, device] : session_.devices) device->finish();
  });
  result_.seconds = std::chrono::duration<double>(Clock::now() - start_).count();
  return result_;
}

void Player::rewind() {
  session_.devices.clear();
  session_.owners.clear();
  session_.lastDevice = nullptr;
  session_.physicalDevices.clear();
  session_.instances.clear();
  session_.instancesMade = 0;
  for (const auto& instance : session_.keptInstances) instance->keptDevices->rewind();

  batch_ = nullptr;
  input_.reset();
  reader_.seekToFrame(0);
  input_ = std::make_unique<ReadAhead>(reader_, session_.options.frames.last);
  result_ = {.firstFrame = result_.firstFrame, .truncated = result_.truncated};
  framesPlayed_ = 0;
  isInSnapshot_ = reader_.header().hasSnapshot;
  report_.muteValidation(false);
  start_ = frameStart_ = Clock::now();
}

void Player::play(Batch::Item& item) {
  if (item.kind == Batch::Kind::Restore) return playRestore(item);
  if (restorer_) [[unlikely]] {
    finishRestoring();
  }
  report_.moveTo(item.position);
  if (item.kind == Batch::Kind::Call) [[likely]] {
    playCall(item.call, item.position, std::span(batch_->decoded.sites).subspan(item.first, item.count));
  } else if (item.kind == Batch::Kind::FlatCalls) {
    playFlatCalls(item);
    if (item.count != 0) return static_cast<void>(--played_);
  } else if (item.kind == Batch::Kind::MemoryWrite) {
    playWrite(batch_->writes[item.first]);
  } else if (item.kind == Batch::Kind::PolledDevice) {
    catchUp(session_.deviceOf(item.handle));
  } else if (item.kind == Batch::Kind::SnapshotEnd) {
    endSnapshot(item.position.frame);
  } else {
    report_.warn(batch_->warnings[item.first]);
  }
  if (item.endsFrame) endFrame(item.position.frame);
}

// The frames before a failure are often what the user needs.
void Player::failAfterSaving(const std::string& message) {
  for (const auto& [captured, device] : session_.devices) {
    try {
      device->screenshots->save(kBriefPatience);
    } catch (const Error&) {
      break;
    }
  }
  throw Error(message);
}

// Leaves in the item the calls from stopCall_ on.
void Player::playFlatCalls(Batch::Item& item) {
  wire::Reader calls(batch_->bytes.bytes().subspan(item.first, item.count));
  Device* device = nullptr;
  uint64_t commandBuffer = 0;
  for (TracePosition& position = item.position; position.call < stopCall_ && calls.next(); ++position.call) {
    __builtin_prefetch(calls.bytes().data() + kPrefetchDistance);
    DecodedCall call;
    try {
      call = flatDecoder_.decode(calls.bytes(), item.handle);
    } catch (const Error&) {
      report_.moveTo({position.frame, position.call, nameOfDamaged(calls.bytes())});
      throw;
    }
    position.command = call.command->name;
    report_.moveTo(position);
    if (session_.listener || hooks_.find(*call.command)) {
      playCall(call, position, flatDecoder_.sites());
      continue;
    }
    // The first site is the command buffer, which all these calls share.
    if (!device) {
      device = &session_.deviceOf(item.handle);
      commandBuffer = device->resolve({VK_OBJECT_TYPE_COMMAND_BUFFER, item.handle});
    }
    store(call.arguments, commandBuffer);
    ++result_.calls;
    Step{session_, *call.command, call.arguments, flatDecoder_.sites().subspan(1), device, position.frame}.proceed();
  }
  const auto left = static_cast<uint32_t>(calls.remaining());
  item.first += std::exchange(item.count, left) - left;
}

void Player::playCall(const DecodedCall& call, const TracePosition& position, std::span<const Site> sites) {
  const Command& command = *call.command;
  void* arguments = call.arguments;
  ++result_.calls;
  if (hadNoEffect(command, arguments)) return passOverFailure(command, arguments);
  Device* device = command.level == Level::Device ? &session_.deviceOf(load<uint64_t>(arguments)) : nullptr;
  Step step{session_, command, arguments, sites, device, position.frame};
  if (session_.listener) session_.listener->beforeCall(step, position);
  if (session_.listener && session_.listener->skips(position)) return;
  const Hooks::Hook hook = hooks_.find(command);
  hook ? hook(step, arguments) : step.proceed();
  if (session_.listener) session_.listener->afterCall(step, position);
}

// After losing its device, a program may free what its work was using. Here that work is still running.
void Player::passOverFailure(const Command& command, const void* arguments) {
  if (command.level != Level::Device || resultOf(command, arguments) != VK_ERROR_DEVICE_LOST) return;
  report_.warnHere("lost",
                   "at capture this failed with VK_ERROR_DEVICE_LOST; the replay lets the work finish and goes on");
  if (!session_.deviceOf(load<uint64_t>(arguments)).catchUp(kPatience)) throwTimeout();
}

void Player::playRestore(const Batch::Item& item) {
  report_.moveTo(item.position);
  if (!restorer_) restorer_.emplace(session_);
  auto& [piece, data] = batch_->restores[item.first];
  restorer_->restore(piece, data);
}

void Player::finishRestoring() {
  if (restorer_) restorer_->finish();
  restorer_.reset();
}

void Player::playWrite(Batch::Write& write) {
  Device& device = session_.deviceOf(write.header.device);
  VirtualMemory& memory = *device.findMemory(write.header.memory);
  const Bytes mask = batch_->bytes.bytes().subspan(write.offset, write.header.mask.size());
  const Bytes data = write.header.blob != 0 ? write.blob.payload(scratch_)
                                            : Bytes(mask.data() + mask.size(), write.header.data.size());
  if (memory.write(std::move(write.header), data, mask)) warnOfGuessedAddresses(report_, "buffers");
}

// Work that waits for the host in a way that was not foreseen never ends, so the replay has to go on without it.
void Player::catchUp(Device& device) {
  if (device.catchUp(device.hostSignals.mayBeAwaited() ? kBriefPatience : kPatience)) return;
  report_.warnHere("polled", "the program may have watched memory for the device's work, which did not finish in time");
}

// Restoring is no part of the first frame's time.
void Player::endSnapshot(uint64_t firstFrame) {
  for (const auto& [captured, device] : session_.devices) catchUp(*device);
  start_ = frameStart_ = Clock::now();
  framesPlayed_ = firstFrame - 1;
  isInSnapshot_ = false;
}

void Player::endFrame(uint64_t frame) {
  const Clock::time_point now = Clock::now();
  if (session_.options.frames.contains(frame)) {
    ++result_.frames;
    result_.frameTimesMs.push_back(std::chrono::duration<double, std::milli>(now - frameStart_).count());
  } else {
    start_ = now;
  }
  frameStart_ = now;
  framesPlayed_ = frame;
  isInSnapshot_ = false;
  report_.frameDone(frame, lastFrame_);
}

}  // namespace vkreel::playback
