// A shader as text.
#pragma once

#include <string>

#include "softdevice/observer.h"

namespace vkreel::analysis {

// Each gives a comment with the reason if it cannot be done.
std::string disassemble(std::span<const uint32_t> spirv);
std::string toGlsl(const observer::BoundShader& shader);

}  // namespace vkreel::analysis
