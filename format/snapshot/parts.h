// The parts of a program's state. Each follows the calls that change it, and adds its own to a snapshot.
#pragma once

#include "format/container/restore.h"
#include "format/snapshot/tracking.h"

namespace vkreel::snapshot {

// settings.cpp: what is set on an object after it is made.
void addSettingHooks(HookTables& hooks);

// memory.cpp
void addMemoryHooks(HookTables& hooks);
void noteMemoryWrite(State& state, const MemoryWrite& write);
void scriptSparseBinds(State& state, Script& script);
void noteSparseBinds(const Seen& call, const VkBindSparseInfo& info);

// layouts.cpp
void addLayoutHooks(HookTables& hooks);
void noteBarriers(const Seen& command, std::span<const VkImageMemoryBarrier> barriers);
void noteBarriers(const Seen& command, const VkDependencyInfo& dependency);
void notePresent(const Seen& call, const VkPresentInfoKHR& info);
void noteRestoredLayout(State& state, const Restore& restore);

// descriptors.cpp
void addDescriptorHooks(HookTables& hooks);
void scriptDescriptors(State& state, Script& script);

// recordings.cpp
void addRecordingHooks(HookTables& hooks);
void noteCommands(State& state, const Record& record);
void execute(State& state, uint64_t queue, uint64_t commandBuffer);
// Drops the recordings that have become invalid, and keeps the destroyed layouts that the others name.
void reviewRecordings(State& state, bool onlyForLayouts);
void scriptRecordings(State& state, Script& script);

// queries.cpp
void addQueryHooks(HookTables& hooks);
void noteRestoredQueries(Object& pool, const Restore& restore);

// synchronization.cpp
void addSynchronizationHooks(HookTables& hooks);
void noteRestoredSignal(State& state, const Restore& restore);
// Has fences and timeline semaphores made in their present state.
void rewriteSignals(State& state);
void scriptSignals(State& state, Script& script);
// The queue for work that any queue may do; 0 if the program has not asked for one.
uint64_t usualQueue(const State& state, uint64_t device);

}  // namespace vkreel::snapshot
