#include "capture_layer/call.h"

#include "capture_layer/hooks/hooks.h"
#include "format/codec/encoder.h"

namespace vkreel::layer {
namespace {

Hooks makeHooks() noexcept {
  Hooks table;
  addLifetimeHooks(table);
  addCommandBufferHooks(table);
  addFactHooks(table);
  addMemoryHooks(table);
  addResourceHooks(table);
  addSynchronizationHooks(table);
  addPresentHooks(table);
  return table;
}

const Hooks kHooks = makeHooks();

// False if the first parameter is null, which the commands that destroy an instance or a device allow.
bool findObjects(Call& call) {
  if (call.command.level == Level::Global) return true;
  const void* first = load<const void*>(call.arguments);
  if (call.command.moment == Moment::InCommandBuffer) {
    call.commandBuffer = objects().commandBuffers.find(handleValue(first));
  }
  if (call.commandBuffer) [[likely]] {
    call.device = &call.commandBuffer->device;
  } else if (first && call.command.level == Level::Device) {
    call.device = objects().devices.find(dispatchKey(first));
  } else if (first) {
    call.instance = objects().instances.find(dispatchKey(first));
  }
  if (call.device) call.instance = &call.device->instance;
  return call.instance != nullptr;
}

}  // namespace

void intercept(CommandId id, void* arguments) {
  Call call{commandOf(id), arguments};
  if (!findObjects(call)) return;
  try {
    if (call.command.moment == Moment::InCommandBuffer && !call.commandBuffer) [[unlikely]] {
      call.recorder().warn("calls on a command buffer that vkAllocateCommandBuffers did not make are not in the trace");
      return call.run();
    }
    if (const Hooks::Hook hook = kHooks.find(call.command)) return hook(call, arguments);
    call.proceed();
  } catch (const std::exception& problem) {
    if (!call.instance) return;
    call.recorder().giveUp(std::string(call.command.name) + " could not be recorded (" + problem.what() + ")");
    if (!call.hasRun) call.run();
  }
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
