// What a quirk needs from the layer. The layer serves one instance at a time, and devices that are all alike.
#pragma once

#include <span>

#include "tests/programs/quirks_layer/quirks.h"

#define NEXT(name) reinterpret_cast<PFN_##name>(vkreel::quirks::nextDeviceFunction(#name))
#define NEXT_INSTANCE(name) reinterpret_cast<PFN_##name>(vkreel::quirks::nextInstanceFunction(#name))
// The inner cast checks the signature.
#define HOOK(name, function) \
  vkreel::quirks::Hook { #name, reinterpret_cast<PFN_vkVoidFunction>(static_cast<PFN_##name>(function)) }

namespace vkreel::quirks {

struct Hook {
  const char* name;
  PFN_vkVoidFunction function;
};

PFN_vkVoidFunction nextInstanceFunction(const char* name);
PFN_vkVoidFunction nextDeviceFunction(const char* name);

std::span<const Hook> opaqueExtensionsHooks();
std::span<const Hook> sharedSemaphoreHooks();
std::span<const Hook> nonCoherentMemoryHooks();
std::span<const Hook> sameSwapchainImagesHooks();

}  // namespace vkreel::quirks
