#pragma once

#include "format/codec/decoder.h"
#include "format/registry/hook_table.h"
#include "replayer/playback/session.h"

namespace vkreel::playback {

// One call of the trace, being replayed. Its arguments are ours to change, and start out as they were captured.
struct Step {
  Session& session;
  const Command& command;
  void* arguments;
  std::span<const Site> sites;
  Device* device;  // null above the level of a device
  uint64_t frame;

  // What happens to a call that has no hook.
  void proceed() {
    translate();
    execute();
  }

  // Makes the inputs fit for this driver: handles, addresses, queue families and layouts. Throws Error for what does
  // not exist, and for values that meant something only in the capturing process.
  void translate();
  // Calls the driver, and enters the handles that it returns in the table. `owner` is what they are borrowed from.
  void execute(uint64_t owner = 0);
  // The same, but returns false if the driver fails with one of these. It may have overwritten the captured handles.
  bool executeUnless(std::initializer_list<VkResult> failures, uint64_t owner = 0);

 private:
  void executeAny(PFN_vkVoidFunction function, uint64_t owner);
  void translateHandles(const Site& site);
  void translateAddresses(const Site& site) const;
  void translateRole(const Site& site) const;
  void mergeOwnershipTransfers() const;
};

// Null if the step is another command.
template <class Arguments>
Arguments* as(const Step& step) {
  return step.command.parameters == kTypeId<Arguments> ? static_cast<Arguments*>(step.arguments) : nullptr;
}

template <class... Arguments>
bool isAnyOf(const Step& step) {
  return (as<Arguments>(step) || ...);
}

using Hooks = HookTable<Step>;

// Decoded data is const only because Vulkan's structures say so.
template <class T>
T& writable(const T* decoded) {
  return *const_cast<T*>(decoded);
}

// Says, once, that addresses inside data were moved on the strength of their looks.
void warnOfGuessedAddresses(Report& report, const std::string& where);

}  // namespace vkreel::playback
