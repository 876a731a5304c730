#include "capture_layer/call.h"

#include "capture_layer/cut/cutter.h"
#include "capture_layer/hooks/hooks.h"
#include "format/codec/encoder.h"
#include "format/snapshot/usage.h"

namespace vkreel::layer {
namespace {

Hooks makeHooks() noexcept {
  Hooks table;
  addWindowHooks(table);
  addLifetimeHooks(table);
  addExtensionHooks(table);
  addCommandBufferHooks(table);
  addFactHooks(table);
  addNameHooks(table);
  addMemoryHooks(table);
  addResourceHooks(table);
  addSynchronizationHooks(table);
  addWaitHooks(table);
  addHostCommandHooks(table);
  addPresentHooks(table);
  return table;
}

// False if the first parameter is null, which the commands that destroy an instance or a device allow.
bool findOwner(Call& call) {
  if (call.command.level == Level::Global) return true;
  const void* first = load<const void*>(call.arguments);
  if (first && call.command.level == Level::Device) {
    call.device = objects().devices.find(dispatchKey(first));
    if (call.device) call.instance = &call.device->instance;
  } else if (first) {
    call.instance = objects().instances.find(dispatchKey(first));
  }
  return call.instance != nullptr;
}

void giveUp(Recorder& recorder, const Command& command, const std::exception& problem) {
  recorder.giveUp(std::string(command.name) + " could not be recorded (" + problem.what() + ")");
}

}  // namespace

const Hooks kHooks = makeHooks();

void intercept(CommandId id, void* arguments) {
  const Command& command = commandOf(id);
  CommandBuffer* commandBuffer =
      command.moment == Moment::InCommandBuffer ? objects().commandBuffers.find(load<uintptr_t>(arguments)) : nullptr;
  Call call{.command = command, .arguments = arguments, .commandBuffer = commandBuffer};
  if (!findOwner(call)) return;
  std::optional<Cutter::QueueUse> queueUse;
  if (Cutter* cutter = call.instance ? call.recorder().cutter() : nullptr; cutter && Cutter::needsQueueUse(command)) {
    queueUse.emplace(*cutter);
  }
  try {
    if (command.moment == Moment::InCommandBuffer && !commandBuffer) {
      call.recorder().warn("calls on a command buffer that vkAllocateCommandBuffers did not make are not in the trace");
      return call.run();
    }
    const Hooks::Hook hook = kHooks.find(command);
    hook ? hook(call, arguments) : call.proceed();
  } catch (const std::exception& problem) {
    if (!call.instance) return;
    giveUp(call.recorder(), command, problem);
    if (!call.hasRun) call.run();
  }
}

void recordInto(CommandBuffer& commandBuffer, CommandId id, const void* arguments) try {
  commandBuffer.record(commandOf(id), arguments);
} catch (const std::exception& problem) {
  giveUp(commandBuffer.device.recorder, commandOf(id), problem);
}

void Call::proceed() {
  if (command.moment == Moment::Before) {
    record();
    run();
    return recordLateResult();
  }
  run();
  if (commandBuffer) return commandBuffer->record(command, arguments);
  record();
}

void Call::run() {
  std::optional<snapshot::WiderUsage> usage;
  if (recorder().takesSnapshots()) usage.emplace(command, arguments);
  hasRun = true;
  command.invoke((device ? device->next : instance->next)[command.id], arguments);
}

ByteBuffer Call::encode() const {
  ByteBuffer bytes;
  ObjectContext context(recorder(), device);
  encodeCall(bytes, command, arguments, context);
  return bytes;
}

void Call::record(uint32_t boundaries) const {
  recorder().append({.event = Event::Call, .body = encode().bytes(), .boundaries = boundaries, .calls = 1});
}

void Call::recordLateResult() const {
  const VkResult result = resultOf(command, arguments);
  if (result == VK_SUCCESS) return;
  recorder().append({.event = Event::LateResult, .value = static_cast<uint64_t>(int64_t{result})});
  // A program tends to abort next, and this is the record that tells why.
  if (result < 0) recorder().makeDurable();
}

void Call::runQuery(const Command& query, void* queryArguments) const {
  query.invoke((query.level == Level::Device ? device->driver : instance->driver)[query.id], queryArguments);
  const Call call{query, queryArguments, instance, device};
  recorder().append({.event = Event::Call, .body = call.encode().bytes(), .byLayer = true, .calls = 1});
}

}  // namespace vkreel::layer
