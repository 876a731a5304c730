// The environment variables that steer the layer. `vkreel capture` sets them; so can a user. See docs/capturing.md.
#pragma once

namespace vkreel::settings {

inline constexpr const char* kLayerName = "VK_LAYER_VKREEL_capture";

inline constexpr const char* kOutput = "VKREEL_OUTPUT";
inline constexpr const char* kScreenshots = "VKREEL_SCREENSHOTS";
inline constexpr const char* kScreenshotFrames = "VKREEL_SCREENSHOT_FRAMES";
inline constexpr const char* kFrames = "VKREEL_FRAMES";
inline constexpr const char* kTrigger = "VKREEL_TRIGGER";
inline constexpr const char* kHotkey = "VKREEL_HOTKEY";
inline constexpr const char* kTracking = "VKREEL_TRACKING";

// Between `vkreel capture` and the layer only. Each capturing process adds the absolute path of its trace and a
// NUL to the file that kTraceList names. If kOverwrite is set, the first one to do so replaces kOutput.
inline constexpr const char* kTraceList = "VKREEL_INTERNAL_TRACE_LIST";
inline constexpr const char* kOverwrite = "VKREEL_INTERNAL_OVERWRITE";
// Added to the list's name, it names a file in which each process that waits for kFrames keeps 8 bytes: its count of
// frames so far. A process that is killed cannot say that itself.
inline constexpr const char* kFrameCountsSuffix = ".frames";

}  // namespace vkreel::settings
