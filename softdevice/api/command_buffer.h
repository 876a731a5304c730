// A command buffer is a list of closures, each holding a copy of its call's arguments.
#pragma once

#include <functional>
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
  ~CommandList() { clear(); }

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
  // A copy that lasts until clear().
  std::span<const uint8_t> keep(const void* bytes, size_t size);
  void clear();
  const Entry* first() const { return first_; }

 private:
  struct Owner {
    Entry* entry;
    void (*destroy)(Entry*);
  };

  std::pmr::monotonic_buffer_resource memory_{std::pmr::new_delete_resource()};
  std::vector<Owner> owners_;  // the closures that have a destructor
  Entry* first_ = nullptr;
  Entry** end_ = &first_;
};

struct CommandBuffer {
  LoaderSlot loaderSlot;
  CommandList commands;
  std::vector<Command> laterSubpasses;  // while a render pass is being recorded: what begins each
};

template <class Closure>
void record(VkCommandBuffer buffer, Closure closure) {
  object(buffer)->commands.add(std::move(closure));
}

}  // namespace vkreel::soft
