#include "capture_layer/trigger/own_descriptors.h"

#include <pthread.h>
#include <unistd.h>

#include <atomic>

namespace vkreel::layer {
namespace {

constinit std::atomic<int> descriptors[static_cast<size_t>(Owned::kCount)] = {-1, -1, -1};

void closeAll() {
  for (std::atomic<int>& each : descriptors) {
    if (const int descriptor = each.exchange(-1); descriptor >= 0) ::close(descriptor);
  }
}

}  // namespace

void closeInChildren(Owned which, int descriptor) {
  static constinit std::atomic_flag isRegistered;
  if (!isRegistered.test_and_set()) ::pthread_atfork(nullptr, nullptr, closeAll);
  descriptors[static_cast<size_t>(which)] = descriptor;
}

}  // namespace vkreel::layer
