// VK_LAYER_VKREEL_test_quirks stands below the capture layer and behaves as some drivers do and lavapipe does not.
// A scenario asks for one quirk through Needs::quirk.
#pragma once

#include <vulkan/vulkan_core.h>

namespace vkreel::quirks {

inline constexpr const char* kLayerName = "VK_LAYER_VKREEL_test_quirks";
inline constexpr char kVariable[] = "VKREEL_TEST_QUIRK";

// Only those extensions in the layer's manifest that need no code, such as VK_EXT_frame_boundary, and the unknown one.
inline constexpr char kExtraExtensions[] = "extra_extensions";
inline constexpr char kUnknownExtension[] = "VK_VKREEL_unknown_extension";
inline constexpr char kUnknownFunction[] = "vkWeighArgumentsVKREEL";
// Has more arguments than fit in registers, so that a wrapper with a guessed signature loses some.
using WeighArguments = double (*)(VkDevice, int, int, int, int, int, int, int, double);

// Aborts inside the first submit after a vkCmdFillBuffer with this value.
inline constexpr char kAbortInSubmit[] = "abort_in_submit";
inline constexpr uint32_t kFatalFill = 0xdead0bad;

// Adds a memory type whose mappings are a copy: host writes arrive only on a flush, device writes on an invalidate.
// Freeing such memory reports how often it was invalidated.
inline constexpr char kNonCoherentMemory[] = "non_coherent_memory";
// It also adds this type, which is not host-visible.
inline constexpr uint32_t kUnmappableType = 2;

// Accepts names for the instance and its debug callbacks. Older loaders pass their own handles for those to the
// driver, and lavapipe takes them for its objects and crashes.
inline constexpr char kNamesAnyObject[] = "names_any_object";

// Gives the images of every swapchain the same handles, which mean those of the newest swapchain.
inline constexpr char kSameSwapchainImages[] = "same_swapchain_images";

// Has VK_NV_low_latency2's vkLatencySleepNV, which signals at once.
inline constexpr char kLowLatency[] = "low_latency";

// Lists the extensions by which a program can keep shaders or descriptors out of a trace, and their features.
inline constexpr char kOpaqueExtensions[] = "opaque_extensions";

// Fails the last bind of each vkBindBufferMemory2. Every bind must have a VkBindMemoryStatus and nothing else chained.
inline constexpr char kFailsLastBind[] = "fails_last_bind";

// Lets a second device import one timeline semaphore, for signals and waits on the host.
inline constexpr char kSharedSemaphore[] = "shared_semaphore";

// Answers vkCreateComputePipelines as a driver does that is given identifiers which it does not know.
inline constexpr char kNeverCompiles[] = "never_compiles";

// Waits for fences a thousandth of the time that it is asked to.
inline constexpr char kImpatient[] = "impatient";

}  // namespace vkreel::quirks
