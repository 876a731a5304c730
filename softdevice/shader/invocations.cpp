#include "softdevice/shader/invocations.h"

#include "softdevice/common/arena.h"

namespace vkreel::soft {
namespace {

using namespace jit;

struct CoroutineFrame {
  void (*resume)(CoroutineFrame*);
};

struct Coroutines {
  Arena memory;
  std::vector<CoroutineFrame*> frames;

  static void* allocate(Coroutines* self, uint32_t size) noexcept {
    return self->frames.emplace_back(reinterpret_cast<CoroutineFrame*>(self->memory.allocate<uint8_t>(size)));
  }
};

// The routine's third argument.
struct Invocations {
  uint32_t first = 0;
  uint32_t count = 0;
  Coroutines* coroutines = nullptr;
  decltype(&Coroutines::allocate) allocateFrame = &Coroutines::allocate;
};

}  // namespace

void emitInvocations(const Shader& shader, const std::function<void(Int, Bool)>& vector) {
  const Int count = read(argument(2), &Invocations::count);
  const auto run = [&](Int first) { vector(first, first + laneIndex() < count); };
  if (!shader.hasBarriers) return forRange(0, count, lanes(), run);
  Pointer allocate;
  Pointer allocator;
  atEntry([&] {
    allocate = read(argument(2), &Invocations::allocateFrame);
    allocator = read(argument(2), &Invocations::coroutines);
  });
  // Not a constant: it has moved on by the time that the coroutine is resumed.
  asCoroutine(allocate, allocator, [&] { run(Int(loadShared(kInt, address(argument(2), &Invocations::first)))); });
}

void runInvocations(Routine& routine, const Shader& shader, const void* constants, const void* work, uint32_t count) {
  Invocations invocations = {.count = count};
  if (!shader.hasBarriers) return routine.entry()(constants, work, &invocations, nullptr);
  thread_local Coroutines coroutines;
  coroutines.memory.reset();
  invocations.coroutines = &coroutines;
  for (; invocations.first < count; invocations.first += routine.lanes())
    routine.entry()(constants, work, &invocations, nullptr);
  while (true) {
    std::erase_if(coroutines.frames, [](const CoroutineFrame* frame) { return frame->resume == nullptr; });
    if (coroutines.frames.empty()) return;
    for (CoroutineFrame* frame : coroutines.frames) frame->resume(frame);
  }
}

}  // namespace vkreel::soft
