#include "softdevice/shader/compute.h"

#include <cstring>

#include "softdevice/common/arena.h"
#include "softdevice/common/error.h"
#include "softdevice/common/limits.h"
#include "softdevice/common/rect.h"
#include "softdevice/shader/translator.h"

namespace vkreel::soft {
namespace {

using namespace jit;

constexpr uint8_t kNoState = 0;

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

struct Workgroup {
  uint32_t id[3] = {};
  uint8_t* sharedMemory = nullptr;
  Coroutines* coroutines = nullptr;
  decltype(&Coroutines::allocate) allocateFrame = &Coroutines::allocate;
};

uint32_t invocationCount(const Shader& shader) {
  return shader.workgroupSize[0] * shader.workgroupSize[1] * shader.workgroupSize[2];
}

Value builtInValue(const Shader& shader, Varying varying, Int index) {
  const int axis = varying.index % 3;
  const std::array<uint32_t, 3>& size = shader.workgroupSize;
  const Int along = divide(index, std::array{1U, size[0], size[0] * size[1]}[axis], false);
  const Int local = along - divide(along, size[axis], false) * size[axis];
  const Int group = read(argument(1), &Workgroup::id, axis);
  switch (varying.builtIn) {
    case spv::BuiltInNumWorkgroups:
      return read(argument(0), &Dispatch::count, axis);
    case spv::BuiltInWorkgroupSize:
      return Int(size[axis]);
    case spv::BuiltInWorkgroupId:
      return group;
    case spv::BuiltInLocalInvocationId:
      return local;
    case spv::BuiltInGlobalInvocationId:
      return group * size[axis] + local;
    case spv::BuiltInLocalInvocationIndex:
      return index;
    case spv::BuiltInSubgroupSize:
      return Int(kSubgroupSize);
    case spv::BuiltInSubgroupLocalInvocationId:
      return index & (kSubgroupSize - 1);
    case spv::BuiltInSubgroupId:
      return divide(index, kSubgroupSize, false);
    case spv::BuiltInNumSubgroups:
      return Int(divideRoundingUp<uint32_t>(invocationCount(shader), kSubgroupSize));
    default:
      return Int(0);
  }
}

// Takes a Dispatch, a Workgroup and, for a coroutine, the index of its first invocation.
void emitWorkgroup(const Shader* shader, const uint8_t& /*state*/, std::span<const ImageState> images) {
  const auto runVector = [&](Int first) {
    const Int index = first + laneIndex();
    const Bool running = index < invocationCount(*shader);
    StageContext context = {.imageStates = images, .running = running, .live = running};
    atEntry([&] { context.bindings = address(argument(0), &Dispatch::bindings); });
    context.input = [&](const InterfaceSlot& slot) { return builtInValue(*shader, slot.varying, index); };
    context.sharedMemory = read(argument(1), &Workgroup::sharedMemory);
    const Translator translated(*shader, context);
  };
  if (!shader->hasBarriers) return forRange(0, invocationCount(*shader), lanes(), runVector);
  Pointer allocate;
  Pointer allocator;
  atEntry([&] {
    allocate = read(argument(1), &Workgroup::allocateFrame);
    allocator = read(argument(1), &Workgroup::coroutines);
  });
  asCoroutine(allocate, allocator, [&] { runVector(Int(reinterpret(argument(2), kInt))); });
}

void runWithBarriers(Routine& routine, const Dispatch& dispatch, const Workgroup& workgroup, uint32_t invocations) {
  Coroutines& coroutines = *workgroup.coroutines;
  coroutines.memory.reset();
  for (uintptr_t first = 0; first < invocations; first += routine.lanes()) {
    routine.entry()(&dispatch, &workgroup, reinterpret_cast<const void*>(first), nullptr);
  }
  while (true) {
    std::erase_if(coroutines.frames, [](const CoroutineFrame* frame) { return frame->resume == nullptr; });
    if (coroutines.frames.empty()) return;
    for (CoroutineFrame* frame : coroutines.frames) frame->resume(frame);
  }
}

}  // namespace

void prepareCompute(Stage& stage) { stage.prepare(kNoState, emitWorkgroup); }

void runDispatch(Stage& stage, const Dispatch& dispatch, ThreadPool& threads, Watchdog& watchdog) {
  const uint32_t* count = dispatch.count;
  if (std::max({count[0], count[1], count[2]}) > kMaxWorkgroupCount)
    unsupported("more than 65535 workgroups along an axis");
  const Shader& shader = *stage.shader();
  Routine& routine = stage.routine(kNoState, dispatch.bindings, emitWorkgroup);
  if (!routine.isFinished()) watchdog.excuse([&] { routine.finish(); });
  const EntryPoint entry = routine.entry();

  const uint32_t perSlice = count[0] * count[1];
  const uint32_t grain = shader.hasAtomics ? perSlice : divideRoundingUp(256U, invocationCount(shader));
  std::vector<Coroutines> coroutines(threads.size());
  for (uint32_t z = 0; z < count[2]; ++z) {
    threads.forEach(perSlice, grain, [&](uint32_t index) {
      watchdog.check();
      alignas(kMemoryAlignment) uint8_t sharedMemory[kMaxSharedBytes];
      std::memset(sharedMemory, 0, shader.sharedBytes);
      const Workgroup workgroup = {
          {dispatch.base[0] + index % count[0], dispatch.base[1] + index / count[0], dispatch.base[2] + z},
          sharedMemory,
          &coroutines[ThreadPool::currentThread()]};
      if (shader.hasBarriers) return runWithBarriers(routine, dispatch, workgroup, invocationCount(shader));
      entry(&dispatch, &workgroup, nullptr, nullptr);
    });
  }
}

}  // namespace vkreel::soft
