// Runs a number of invocations on one thread, as one vector after another. With barriers, each vector is a coroutine
// that gives way to the next at every barrier.
#pragma once

#include "softdevice/shader/jit/function.h"
#include "softdevice/shader/jit/routine.h"
#include "softdevice/shader/shader.h"

namespace vkreel::soft {

// The whole of a routine whose first two arguments are the caller's own. `vector` emits the work of the invocations
// from `first` on, of which those in `running` exist.
void emitInvocations(const Shader& shader, const std::function<void(jit::Int first, jit::Bool running)>& vector);

void runInvocations(jit::Routine& routine, const Shader& shader, const void* constants, const void* work,
                    uint32_t count);

}  // namespace vkreel::soft
