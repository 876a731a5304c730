#pragma once

#include <nlohmann/json_fwd.hpp>

#include "replayer/analysis/objects.h"

namespace vkreel::diff {

// A trace has all 16 bytes of a VkClearValue, as a colour, though programs leave those that Vulkan ignores as they find
// them. This keeps the others in a call's arguments, and calls depth and stencil by their names.
void keepUsedClearValues(nlohmann::ordered_json& arguments, const analysis::Objects& objects);

}  // namespace vkreel::diff
