#include "format/container/header.h"

#include <vulkan/vulkan_core.h>

#include <ctime>

#include "format/error.h"
#include "format/limits.h"
#include "format/wire/wire.h"

namespace vkreel {

CapturedDevice CapturedDevice::parse(Bytes message) {
  CapturedDevice device;
  for (wire::Reader reader(message); reader.next();) {
    if (reader.number() == 1) device.name = reader.text();
    if (reader.number() == 2) device.driver = reader.text();
    if (reader.number() == 3) device.apiVersion = reader.varint32();
    if (reader.number() == 4) device.driverVersion = reader.varint32();
    if (reader.number() == 5) device.vendorId = reader.varint32();
    if (reader.number() == 6) device.deviceId = reader.varint32();
    if (reader.number() == 7) device.type = reader.varint32();
  }
  return device;
}

void CapturedDevice::write(ByteBuffer& out, uint32_t fieldNumber) const {
  wire::writeNested(out, fieldNumber, [&] {
    wire::writeBytes(out, 1, asBytes(name));
    wire::writeBytes(out, 2, asBytes(driver));
    wire::writeVarint(out, 3, apiVersion);
    wire::writeVarint(out, 4, driverVersion);
    wire::writeVarint(out, 5, vendorId);
    wire::writeVarint(out, 6, deviceId);
    wire::writeVarint(out, 7, type);
  });
}

Header Header::forProgram(std::string program) {
  return {.magic = std::string(kMagic),
          .formatVersion = kFormatVersion,
          .writer = "vkreel " VKREEL_VERSION,
          .registryVersion = VK_HEADER_VERSION_COMPLETE,
          .program = std::move(program),
          .startTime = static_cast<uint64_t>(std::time(nullptr))};
}

void Header::merge(Bytes message) {
  for (wire::Reader reader(message); reader.next();) {
    if (reader.number() == 1) magic = reader.text();
    if (reader.number() == 2) formatVersion = reader.varint32();
    // A later version may have changed everything but these two fields.
    if (formatVersion > kFormatVersion) return;
    if (reader.number() == 3) writer = reader.text();
    if (reader.number() == 4) registryVersion = reader.varint32();
    if (reader.number() == 5) program = reader.text();
    if (reader.number() == 6) startTime = reader.varint();
    if (reader.number() == 7) devices.push_back(CapturedDevice::parse(reader.bytes()));
    limits::kDevices.check(devices.size());
    if (reader.number() == 8) framesBefore = reader.varint();
    if (framesBefore >= uint64_t{1} << 48) throw Error("the header gives the first frame an impossible number");
    if (reader.number() == 9) hasSnapshot = reader.varint() != 0;
    if (reader.number() == 15) schema = reader.text();
  }
}

void Header::write(ByteBuffer& out) const {
  wire::writeNested(out, kTraceHeaderNumber, [&] {
    wire::writeBytes(out, 1, asBytes(magic));
    wire::writeVarint(out, 2, formatVersion);
    wire::writeBytes(out, 3, asBytes(writer));
    wire::writeVarint(out, 4, registryVersion);
    wire::writeBytes(out, 5, asBytes(program));
    wire::writeVarint(out, 6, startTime);
    for (const CapturedDevice& device : devices) device.write(out, 7);
    wire::writeVarint(out, 8, framesBefore);
    wire::writeVarint(out, 9, hasSnapshot);
    wire::writeBytes(out, 15, asBytes(schema));
  });
}

}  // namespace vkreel
