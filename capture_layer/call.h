#pragma once

#include "capture_layer/objects.h"
#include "format/registry/hook_table.h"

namespace vkreel::layer {

// One call of the program's, on its way through the layer.
struct Call {
  const Command& command;
  void* arguments;
  Instance* instance = nullptr;            // null only for vkCreateInstance
  Device* device = nullptr;                // null above the level of a device
  CommandBuffer* commandBuffer = nullptr;  // for calls that are recorded into one
  bool hasRun = false;

  Recorder& recorder() const { return instance->recorder; }
  bool succeeded() const { return resultOf(command, arguments) >= 0; }

  // What happens to a call that has no hook: run() and record(), in the order of the command's Moment.
  void proceed();

  // Passes the call to the next layer or the driver.
  void run();
  void record(uint32_t boundaries = 0) const;
  ByteBuffer encode() const;
  // For a call that was recorded before it ran.
  void recordLateResult() const;

  // Makes a query of the layer's own and records it, so that a replay knows the capturing device.
  template <class Arguments>
  void query(CommandId id, Arguments queryArguments) const {
    runQuery(commandOf(id), &queryArguments);
  }

 private:
  void runQuery(const Command& query, void* queryArguments) const;
};

using Hooks = HookTable<Call>;

[[gnu::visibility("hidden")]] extern const Hooks kHooks;

// Runs and records any call.
void intercept(CommandId id, void* arguments);
// Records a vkCmd* call without a hook, which its entry point has run.
void recordInto(CommandBuffer& commandBuffer, CommandId id, const void* arguments);

}  // namespace vkreel::layer
