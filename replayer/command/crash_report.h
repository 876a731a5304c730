#pragma once

namespace vkreel {

// From now on a crash prints one sentence that names the call being replayed, and exits with status 2.
// Drivers do not check their input, so a trace that is not valid Vulkan can bring one down.
void reportReplayCrashes();

}  // namespace vkreel
