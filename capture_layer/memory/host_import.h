#pragma once

#include <cstdint>
#include <memory>
#include <mutex>

namespace vkreel::layer {

class Recorder;

// When a program imports host memory, that memory becomes the shadow and the driver imports a stand-in.
struct HostImport {
  // An import that lies within an earlier one gets the matching part of its stand-in, so the two still alias.
  static std::shared_ptr<uint8_t> standInFor(const uint8_t* pointer, uint64_t size, Recorder& recorder);

  // Held across fork().
  static std::mutex& listMutex();
};

}  // namespace vkreel::layer
