// Takes an input or output variable apart into scalars ("Location Assignment" and "Component Assignment").
#pragma once

#include "softdevice/shader/shader.h"

namespace vkreel::soft {

// Of a block of built-ins, only the members that the shader touches get slots.
void addInterfaceSlots(const Module& module, Id variable, std::vector<InterfaceSlot>& slots);

}  // namespace vkreel::soft
