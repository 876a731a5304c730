#pragma once

#include <gtest/gtest.h>

#include <cstdlib>

#include "capture_layer/memory/page_kernel.h"
#include "format/capture_settings.h"

namespace vkreel::layer {

// Makes the layer choose its tracking method anew, from the test's parameter.
class WithTrackingMethod : public testing::TestWithParam<std::string> {
 protected:
  WithTrackingMethod() {
    ::setenv(settings::kTracking, GetParam().c_str(), 1);
    PageKernel::leaveToParent();
  }
};

inline auto trackingMethods() { return testing::Values("kernel", "compare"); }
inline std::string methodName(const testing::TestParamInfo<std::string>& info) { return info.param; }

}  // namespace vkreel::layer
