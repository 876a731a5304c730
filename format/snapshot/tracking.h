// What the parts that follow a program's calls share.
#pragma once

#include <deque>
#include <functional>
#include <set>

#include "format/codec/decoder.h"
#include "format/registry/chain.h"
#include "format/registry/hook_table.h"
#include "format/snapshot/object_graph.h"

namespace vkreel::snapshot {

// One batch of a submit, a present or a sparse bind.
struct QueuedWork {
  struct Semaphore {
    uint64_t handle;
    uint64_t value;
  };

  std::vector<Semaphore> waits;
  std::vector<uint64_t> commandBuffers;
  std::vector<Semaphore> signals;
  bool followsHeldWork = false;
};

// A program's state, as far as its calls tell it. Submitted work counts as done as soon as nothing holds it back.
struct State {
  // Each text appears once.
  void warn(std::string text);

  ObjectGraph objects;
  uint64_t at = 0;  // the number of the latest record
  uint64_t collectedAt = 0;
  uint64_t imageUses = 0;
  Decoder decoder;
  Decoder::Output decoded;   // the latest call
  Decoder::Output executed;  // the commands of the command buffer that is being submitted
  // By queue: work that waits for a timeline value which nothing is going to signal yet.
  std::map<uint64_t, std::deque<QueuedWork>> heldBack;
  std::set<uint64_t> awaitedEvents;  // which submitted work waits for the host to set
  std::set<std::string> warned;
  std::vector<std::string> newWarnings;
};

// One decoded call, or one recorded command while its command buffer is submitted.
struct Seen {
  template <class Handle>
  Object* find(VkObjectType type, Handle handle) const {
    return state.objects.find(device, type, handleValue(handle));
  }

  // Null if there is no such object.
  template <class T, class Handle>
  T* facts(Handle handle) const {
    Object* object = find(T::kType, handle);
    return object ? &object->facts<T>() : nullptr;
  }

  // The call as it is, with the objects that it names.
  KeptCall kept() const;
  // The same command with other arguments, which need the objects given.
  KeptCall keptAs(const void* otherArguments, std::initializer_list<Object*> needs) const;

  State& state;
  const Record& record;
  const Command& command;
  void* arguments;
  std::span<const Site> sites;
  uint64_t device;
  uint64_t queue = 0;  // that runs a recorded command
};

using Hooks = HookTable<Seen>;

// A command without a hook in `calls` creates and destroys what its parameters say. A hook has to ask for that.
struct HookTables {
  Hooks calls;
  Hooks executed;  // the recorded commands that change more than contents
};

const HookTables& hookTables();

// Enters the objects that the call made. Gives the first, or null.
Object* create(const Seen& call);
void destroy(const Seen& call);

// Gives a new object its facts.
template <class T>
T* createWith(const Seen& call) {
  Object* object = create(call);
  return object ? &object->facts<T>() : nullptr;
}

// Decodes the call, lets `change` have it, and encodes it again.
void rewriteCall(KeptCall& call, const std::function<void(const DecodedCall&)>& change);

// The calls of a snapshot, to be sorted into their old order.
class Script {
 public:
  // The bytes must outlast the script.
  void add(const KeptCall& call);
  void addCommands(uint64_t at, uint32_t thread, Bytes body, uint32_t calls);
  void addMadeUp(uint64_t at, CommandId command, const void* arguments);

  void play(const std::function<void(const Record&)>& sink);

 private:
  std::vector<std::pair<uint64_t, Record>> records_;
  std::deque<ByteBuffer> madeUp_;
};

}  // namespace vkreel::snapshot
