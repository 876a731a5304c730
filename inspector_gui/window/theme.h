#pragma once

#include <cstdint>

namespace vkreel::inspector {

enum class Theme : uint8_t { kSystem, kLight, kDark };

Theme savedTheme();
void applyTheme(Theme theme);

}  // namespace vkreel::inspector
