// The commands that need more than being run and recorded, one function for each file in this folder.
#pragma once

#include "capture_layer/call.h"

namespace vkreel::layer {

void addLifetimeHooks(Hooks& hooks);
void addCommandBufferHooks(Hooks& hooks);
void addFactHooks(Hooks& hooks);
void addMemoryHooks(Hooks& hooks);
void addResourceHooks(Hooks& hooks);
void addSynchronizationHooks(Hooks& hooks);
void addPresentHooks(Hooks& hooks);

// Forgets the command buffers of a device that is being destroyed.
void forgetCommandBuffers(Device& device);
// Saves the screenshots of a device that is being destroyed.
void finishScreenshots(Device& device);

// The debug label by which programs that never present mark the end of a frame.
inline bool marksFrameEnd(const VkDebugUtilsLabelEXT* label) {
  return label && label->pLabelName && std::string_view(label->pLabelName) == "vr-marker,frame_end,type,application";
}

}  // namespace vkreel::layer
