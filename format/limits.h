// How much a file may ask of vkreel. docs/untrusted-traces.md has the same table.
#pragma once

#include <cstdint>

struct VkImageCreateInfo;

namespace vkreel {

struct Limit {
  // Throws an Error that names the limit and `found`, if that is past it.
  void check(uint64_t found) const {
    if (found > most) [[unlikely]] {
      refuse(found);
    }
  }
  [[noreturn]] void refuse(uint64_t found) const;

  const char* name;
  uint64_t most;
  // The refusal reads "<subject> more than <most> <unit>". Without a unit it counts bytes.
  const char* subject;
  const char* unit = nullptr;
};

namespace limits {

inline constexpr uint64_t kMiB = uint64_t{1} << 20;
inline constexpr uint64_t kGiB = uint64_t{1} << 30;

inline constexpr Limit kRecordSize{"record size", kGiB, "a record claims"};
inline constexpr Limit kStreamSize{"decompressed size", 65536 * kGiB, "the trace decompresses to"};
inline constexpr Limit kWindowSize{"window size", 128 * kMiB, "a zstd frame needs a window of"};
// An empty message of two bytes can stand for a structure of kilobytes.
inline constexpr Limit kDecodedSize{"decoded size", 2 * kGiB, "a record decodes to"};
inline constexpr Limit kArrayLength{"array length", 1 << 28, "an array has", "elements"};
inline constexpr Limit kWriteRanges{"ranges", 1 << 22, "a memory write has", "ranges"};
inline constexpr Limit kNesting{"nesting", 32, "structures are nested", "deep"};
// Rules search chains, so an endless one would cost quadratic time.
inline constexpr Limit kChainLength{"chain length", 1024, "a pNext chain has", "links"};
inline constexpr Limit kDevices{"devices", 1024, "the trace has", "devices"};
inline constexpr Limit kInstances{"devices", 1024, "the trace has", "instances"};
inline constexpr Limit kSchemaSize{"schema size", 16 * kMiB, "it has"};
// libprotobuf recurses once for each message of a chain in which one holds the next.
inline constexpr Limit kSchemaMessages{"schema size", 10000, "it has", "messages"};

inline constexpr Limit kImageSide{"image size", 65536, "an image has", "texels along a side"};
inline constexpr Limit kImageLayers{"image size", 65536, "an image has", "layers"};
inline constexpr Limit kImageLevels{"image size", 32, "an image has", "levels"};
inline constexpr Limit kQueries{"queries", 1 << 24, "a pool has", "queries"};
inline constexpr Limit kPictureSide{"picture size", 16384, "it has", "pixels along a side"};
inline constexpr Limit kAllocation{"total allocation", 256 * kGiB, "the device memory in use would come to"};

void checkImage(const VkImageCreateInfo& info);

}  // namespace limits
}  // namespace vkreel
