// vkreel.Header.
#pragma once

#include <string>
#include <vector>

#include "format/wire/byte_buffer.h"

namespace vkreel {

inline constexpr uint32_t kFormatVersion = 2;
inline constexpr std::string_view kMagic = "vkreel";

inline constexpr uint32_t kTraceHeaderNumber = 1;
inline constexpr uint32_t kTraceRecordsNumber = 2;

struct CapturedDevice {
  std::string name;
  std::string driver;
  uint32_t apiVersion = 0;
  uint32_t driverVersion = 0;
  uint32_t vendorId = 0;
  uint32_t deviceId = 0;
  uint32_t type = 0;  // a VkPhysicalDeviceType

  static CapturedDevice parse(Bytes message);
  void write(ByteBuffer& out, uint32_t fieldNumber) const;
  bool operator==(const CapturedDevice&) const = default;
};

// What is left empty is not written, so a Header also serves as a later addition to the first one.
struct Header {
  std::string magic;
  uint32_t formatVersion = 0;
  std::string writer;
  uint32_t registryVersion = 0;
  std::string program;
  uint64_t startTime = 0;
  std::vector<CapturedDevice> devices;
  uint64_t framesBefore = 0;
  bool hasSnapshot = false;
  std::string schema;

  // The first header of a trace that this build begins now.
  static Header forProgram(std::string program);

  void merge(Bytes message);
  // Appends the header as a field of vkreel.Trace.
  void write(ByteBuffer& out) const;
};

}  // namespace vkreel
