// What the VKREEL_SOFT_* environment variables choose. None of it changes a rendered bit.
#pragma once

#include <cstdint>
#include <filesystem>

namespace vkreel::soft {

struct Settings {
  uint32_t threads = 1;
  int lanes = 4;
  double timeoutSeconds = 60;         // for one command buffer; 0 is no limit
  std::filesystem::path cacheFolder;  // empty when the disk cache is off
  uint64_t memoryLimit = 0;           // in bytes; 0 is no limit

  // Throws an Error that names a variable whose value makes no sense.
  static Settings fromEnvironment();
};

// The number of 32-bit lanes in the widest vectors of this CPU: 16, 8 or 4.
int nativeLanes();

}  // namespace vkreel::soft
