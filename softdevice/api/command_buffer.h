// A command buffer is a list of closures, each holding a copy of its call's arguments.
#pragma once

#include <functional>
#include <memory>
#include <memory_resource>
#include <span>
#include <vector>

#include "softdevice/api/handles.h"

namespace vkreel::soft {

struct Executor;
using Command = std::function<void(Executor&)>;

// The closures lie one after another in a few blocks, so that recording seldom allocates and running reads in order.
class CommandList {
 public:
  struct Entry {
    void (*run)(const Entry&, Executor&);
    Entry* next = nullptr;
  };

  CommandList() = default;
  ~CommandList();

  template <class Closure>
  void add(Closure closure) {
    struct Held : Entry {
      Closure closure;
    };
    const auto run = [](const Entry& entry, Executor& executor) { static_cast<const Held&>(entry).closure(executor); };
    auto* held = new (memory_.allocate(sizeof(Held), alignof(Held))) Held{{run}, std::move(closure)};
    if constexpr (!std::is_trivially_destructible_v<Closure>)
      owners_.push_back({held, [](Entry* entry) { static_cast<Held*>(entry)->~Held(); }});
    *end_ = held;
    end_ = &held->next;
  }
  // For what lasts as long as the list.
  std::pmr::memory_resource& memory() { return memory_; }
  bool isOutOfMemory() const { return blocks_.hasRefused; }
  const Entry* first() const { return first_; }

 private:
  struct Owner {
    Entry* entry;
    void (*destroy)(Entry*);
  };

  struct ChargedBlocks final : std::pmr::memory_resource {
    void* do_allocate(size_t size, size_t alignment) override;
    void do_deallocate(void* block, size_t size, size_t alignment) override;
    bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }

    Charge charge;
    bool hasRefused = false;
  };

  ChargedBlocks blocks_;
  std::pmr::monotonic_buffer_resource memory_{&blocks_};
  std::vector<Owner> owners_;  // the closures that have a destructor
  Entry* first_ = nullptr;
  Entry** end_ = &first_;
};

// Once a queue or another recording shares it, it does not change. Resetting a command buffer begins a new one.
struct Recording {
  CommandList commands;
  std::pmr::vector<Hold> holds{&commands.memory()};  // on whatever they point to
  uint32_t depth = 0;                                // of the secondary command buffers in it
};

struct CommandBuffer {
  void reset();

  LoaderSlot loaderSlot;
  std::shared_ptr<Recording> recording = std::make_shared<Recording>();
  std::vector<Command> laterSubpasses;  // while a render pass is being recorded: what begins each
};

// Throws an Error if the recording is shared. Null once it has run out of memory, which has been reported.
Recording* openRecording(VkCommandBuffer buffer);

template <class Closure>
void record(VkCommandBuffer buffer, Closure closure) {
  if (Recording* open = openRecording(buffer)) open->commands.add(std::move(closure));
}

// A copy that lasts as long as the recording.
template <class T>
std::span<const T> keep(VkCommandBuffer buffer, const T* first, size_t count) {
  Recording* open = openRecording(buffer);
  if (open == nullptr || count == 0) return {};
  auto* copy = static_cast<T*>(open->commands.memory().allocate(count * sizeof(T), alignof(T)));
  return {copy, std::uninitialized_copy_n(first, count, copy)};
}

// Every command has to name the objects that it points into, directly or by their handles.
void uses(VkCommandBuffer buffer, const void* object);
template <class... Handles>
  requires(sizeof...(Handles) > 1)
void uses(VkCommandBuffer buffer, Handles... objects) {
  (uses(buffer, objects), ...);
}

// As bytesOf() in resources.h, for a command that keeps them.
std::span<uint8_t> usedBytes(VkCommandBuffer buffer, VkBuffer source, VkDeviceSize offset,
                             VkDeviceSize size = VK_WHOLE_SIZE);

}  // namespace vkreel::soft
