#pragma once

#include <cstdint>

namespace vkreel::inspector {

enum class Theme : uint8_t { kSystem, kLight, kDark };

void applyTheme(Theme theme);

}  // namespace vkreel::inspector
