// What the layer does when its process forks or exits.

#include <pthread.h>

#include "capture_layer/memory/linked_devices.h"
#include "capture_layer/memory/page_kernel.h"
#include "capture_layer/objects.h"
#include "capture_layer/unknown_commands.h"

namespace vkreel::layer {
namespace {

// The locks that a child may need although only the forking thread lives on in it.
std::array<std::mutex*, 9> processLocks() {
  return {&LinkedDevices::listMutex(),  &MemoryTracker::pollingMutex(), &unknownCommandsMutex(),
          &Recorder::creationMutex(),   &PageKernel::creationMutex(),   &HostImport::listMutex(),
          &objects().instances.mutex(), &objects().devices.mutex(),     &objects().commandBuffers.mutex()};
}

void beforeFork() {
  for (std::mutex* mutex : processLocks()) mutex->lock();
}

void afterFork() {
  for (std::mutex* mutex : processLocks()) mutex->unlock();
}

void inChild() {
  Recorder::leaveToParent();
  PageKernel::leaveToParent();
  LinkedDevices::leaveToParent();
  afterFork();
}

[[gnu::constructor]] void onLoad() { pthread_atfork(beforeFork, afterFork, inChild); }

// The library is never unloaded, so this runs at exit, after the program's own handlers and destructors.
[[gnu::destructor]] void onExit() { Recorder::closeAtExit(); }

}  // namespace
}  // namespace vkreel::layer
