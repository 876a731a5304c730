// The state of a logged draw, in the words of the Vulkan specification.
#pragma once

#include "softdevice/observation/work_log.h"

namespace vkreel::soft {

observer::DrawState describeState(const LoggedDraw& draw, const observer::DrawArguments& arguments);
observer::Descriptor describeDescriptor(const LoggedDraw& draw, StageIndex stage, size_t binding, uint32_t element);
observer::DrawState describeState(const LoggedDispatch& dispatch);
observer::Descriptor describeDescriptor(const LoggedDispatch& dispatch, size_t binding, uint32_t element);

}  // namespace vkreel::soft
