// Reports the CPU time of one step of compiling, if VKREEL_SOFT_LOG_COMPILING is set.
#pragma once

#include <cstdlib>
#include <ctime>
#include <string>

#include "softdevice/common/error.h"

namespace vkreel::soft::jit {

class CompileTimer {
 public:
  void finish(const char* step) const {
    if (isOn_) report(step + (" in " + std::to_string(now() - start_)) + " ms");
  }

 private:
  static double now() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) * 1e3 + static_cast<double>(time.tv_nsec) * 1e-6;
  }

  bool isOn_ = std::getenv("VKREEL_SOFT_LOG_COMPILING") != nullptr;
  double start_ = isOn_ ? now() : 0;
};

}  // namespace vkreel::soft::jit
