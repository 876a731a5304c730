// vkreel devices.

#include <fmt/format.h>

#include "replayer/command/commands.h"
#include "replayer/command/console.h"
#include "replayer/environment/soft_environment.h"
#include "replayer/listing/info.h"
#include "replayer/playback/devices.h"

namespace vkreel {
namespace {

CapturedDevice described(const DeviceInfo& device) {
  return {device.name,
          device.driver,
          device.apiVersion,
          device.driverVersion,
          device.vendorId,
          device.deviceId,
          static_cast<uint32_t>(device.type)};
}

std::string devicesJson(std::span<const DeviceInfo> devices, const DeviceInfo* chosen) {
  return jsonLine([&](ValueWriter& out) {
    out.key("devices").list([&] {
      for (const DeviceInfo& device : devices) {
        out.object([&] {
          out.key("index").number(device.index);
          writeDeviceMembers(out, described(device));
          out.key("default").boolean(&device == chosen);
        });
      }
    });
  });
}

}  // namespace

int runDevices(Notation notation) {
  offerSoftDevice();
  const std::vector<DeviceInfo> devices = listDevices();
  const DeviceInfo* chosen = devices.empty() ? nullptr : &chooseDevice(devices, "");
  if (!chosen) console::warn("there is no Vulkan device; install a driver, such as mesa-vulkan-drivers");
  if (notation == Notation::Json) {
    console::printResult(devicesJson(devices, chosen));
  } else if (chosen) {
    for (const DeviceInfo& device : devices) {
      console::printResult(fmt::format("{}  {}{}\n", device.index, deviceText(described(device)),
                                       &device == chosen ? "  [default]" : ""));
    }
    console::suggest({"replay", "FILE", "--device", fmt::to_string(chosen->index)});
  }
  return kFine;
}

}  // namespace vkreel
