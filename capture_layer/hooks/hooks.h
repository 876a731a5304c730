// The commands that need more than being run and recorded, one function for each file in this folder.
#pragma once

#include "capture_layer/call.h"

namespace vkreel::layer {

void addWindowHooks(Hooks& hooks);  // in trigger/
void addLifetimeHooks(Hooks& hooks);
void addExtensionHooks(Hooks& hooks);
void addCommandBufferHooks(Hooks& hooks);
void addFactHooks(Hooks& hooks);
void addNameHooks(Hooks& hooks);
void addMemoryHooks(Hooks& hooks);
void addResourceHooks(Hooks& hooks);
void addSynchronizationHooks(Hooks& hooks);
void addWaitHooks(Hooks& hooks);
void addHostCommandHooks(Hooks& hooks);
void addPresentHooks(Hooks& hooks);

// Names those of the enabled extensions that cannot be captured.
void warnOfExtensions(Recorder& recorder, std::span<const char* const> names);
// Tells the device's memory tracker what these binds put where.
void trackSparseBinds(Device& device, const VkBindSparseInfo& info);
// Forgets the command buffers of a device that is being destroyed.
void forgetCommandBuffers(Device& device);
// Saves the screenshots of a device that is being destroyed.
void finishScreenshots(Device& device);

// The debug label by which programs that never present mark the end of a frame.
inline bool marksFrameEnd(const VkDebugUtilsLabelEXT* label) {
  return label && label->pLabelName && std::string_view(label->pLabelName) == "vr-marker,frame_end,type,application";
}

}  // namespace vkreel::layer
