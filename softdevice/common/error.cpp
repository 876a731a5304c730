#include "softdevice/common/error.h"

#include <cstdio>
#include <mutex>

namespace vkreel::soft {
namespace {

std::mutex mutex;
std::string latest;

}  // namespace

void report(const std::string& sentence) {
  const std::lock_guard lock(mutex);
  latest = sentence;
  std::fprintf(stderr, "vkreel: %s\n", sentence.c_str());
}

std::string lastReport() {
  const std::lock_guard lock(mutex);
  return latest;
}

}  // namespace vkreel::soft
