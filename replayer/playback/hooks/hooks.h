// The commands that need more than translating and calling, one function for each file in this folder.
#pragma once

#include "replayer/playback/step.h"

namespace vkreel::playback {

// First, so that the others can make exceptions.
void addPolicyHooks(Hooks& hooks);

void addLifetimeHooks(Hooks& hooks);
void addMemoryHooks(Hooks& hooks);
void addDescriptorHooks(Hooks& hooks);
void addPipelineHooks(Hooks& hooks);
void addGeneratedCommandHooks(Hooks& hooks);
void addSubmitHooks(Hooks& hooks);
void addEventHooks(Hooks& hooks);
void addWaitHooks(Hooks& hooks);
void addSwapchainHooks(Hooks& hooks);

// Step::translate() for a call that names memory.
void translateSparseBinds(Step& step, args::vkQueueBindSparse& a);
// Submits the held work, blocked or not, that has to come before a wait for this binary semaphore.
void submitSignalOf(Device& device, VkSemaphore semaphore);

}  // namespace vkreel::playback
