#include "replayer/listing/info.h"

#include <fmt/format.h>

#include <algorithm>
#include <ctime>
#include <utility>

#include "format/frame_range.h"
#include "format/registry/registry.h"
#include "replayer/text/text.h"

namespace vkreel {
namespace {

std::string versionText(uint32_t version) {
  return fmt::format("{}.{}.{}", VK_API_VERSION_MAJOR(version), VK_API_VERSION_MINOR(version),
                     VK_API_VERSION_PATCH(version));
}

std::string_view deviceTypeText(uint32_t type) {
  constexpr std::string_view kNames[] = {"other", "integrated", "discrete", "virtual", "cpu"};  // VkPhysicalDeviceType
  return kNames[type < std::size(kNames) ? type : 0];
}

std::string_view basisText(Boundary basis) {
  return basis == kPresent ? "present" : basis == kMarker ? "marker" : "submit";
}

std::string timeText(uint64_t seconds) {
  const auto time = static_cast<std::time_t>(seconds);
  std::tm parts{};
  char text[64];
  if (time <= 0 || !gmtime_r(&time, &parts)) return "at an unknown time";
  return {text, std::strftime(text, sizeof text, "%Y-%m-%d %H:%M:%S UTC", &parts)};
}

void writeTraceMembers(ValueWriter& out, const TraceReader& reader) {
  const Header& header = reader.header();
  const Index& index = reader.index();
  out.key("frames").number(index.frames());
  out.key("firstFrame").number(reader.firstFrame());
  out.key("lastFrame").number(reader.lastFrame());
  out.key("truncated").boolean(index.truncated);
  out.key("frameBasis").name(basisText(index.frameBasis()));
  out.key("calls").number(index.totals.calls);
  out.key("submits").number(index.totals.submits);
  out.key("fileBytes").number(reader.fileSize());
  out.key("streamBytes").number(index.streamSize);
  out.key("program").text(header.program);
  out.key("startTime").number(header.startTime);
  out.key("writer").text(header.writer);
  out.key("formatVersion").number(header.formatVersion);
  out.key("registryVersion").name(versionText(header.registryVersion));
  out.key("devices").list([&] {
    for (const CapturedDevice& device : index.devices) out.object([&] { writeDeviceMembers(out, device); });
  });
  out.key("warnings").texts(index.warnings);
}

// What a trace uses, sorted.
struct Uses {
  explicit Uses(const requirements::Survey& survey) : version(survey.version()) {
    for (const std::string& name : survey.used())
      (requirements::isExtension(name) ? extensions : features).push_back(name);
    for (const VkFormat format : survey.formats) formats.push_back(nameOf(format));
    std::ranges::copy(survey.untold(), std::back_inserter(untold));
  }

  std::string version;
  std::vector<std::string> features;
  std::vector<std::string> extensions;
  std::vector<std::string> formats;
  std::vector<std::string> untold;
};

void writeFitness(ValueWriter& out, const Uses& uses, std::span<const DeviceFitness> devices) {
  out.key("uses").object([&] {
    out.key("apiVersion").name(uses.version);
    out.key("features").texts(uses.features);
    out.key("extensions").texts(uses.extensions);
    out.key("formats").texts(uses.formats);
    out.key("undetermined").texts(uses.untold);
  });
  out.key("replayDevices").list([&] {
    for (const DeviceFitness& fitness : devices) {
      out.object([&] {
        out.key("index").number(fitness.device.index);
        out.key("name").text(fitness.device.name);
        out.key("driver").text(fitness.device.driver);
        out.key("canReplay").boolean(fitness.obstacles.empty());
        out.key("reasons").texts(fitness.obstacles);
        out.key("undetermined").texts(fitness.untold);
      });
    }
  });
}

// A label, and names in lines that fit a terminal.
std::string listRows(std::string_view label, std::span<const std::string> names) {
  constexpr size_t kWidth = 100;
  std::string text;
  std::string line = fmt::format("{:<10}", label);
  for (const std::string& name : names) {
    if (line.size() + 1 + name.size() > kWidth && &name != names.data())
      text += std::exchange(line, std::string(10, ' ')) + '\n';
    line += (line.back() == ' ' ? "" : " ") + printable(name) + (&name == &names.back() ? "" : ",");
  }
  return text + line + (names.empty() ? "none\n" : "\n");
}

std::string fitnessText(const Uses& uses, std::span<const DeviceFitness> devices) {
  std::vector<std::string> interfaces = {"Vulkan " + uses.version};
  std::ranges::copy(uses.extensions, std::back_inserter(interfaces));
  std::string text =
      listRows("Uses", interfaces) + listRows("Features", uses.features) + listRows("Formats", uses.formats);
  if (!uses.untold.empty()) text += listRows("May use", uses.untold);
  if (devices.empty()) text += "Replay    there is no Vulkan device here\n";
  for (const DeviceFitness& fitness : devices) {
    std::string answer = fitness.obstacles.empty() ? "yes" : fmt::format("no: {}", fmt::join(fitness.obstacles, "; "));
    if (fitness.obstacles.empty() && !fitness.untold.empty())
      answer += fmt::format(", unless the program relies on {}", fmt::join(fitness.untold, ", "));
    text +=
        printable(fmt::format("Replay    on {} ({}): {}", fitness.device.index, fitness.device.name, answer)) + '\n';
  }
  return text;
}

std::string traceText(const TraceReader& reader) {
  const Header& header = reader.header();
  const Index& index = reader.index();
  std::string text;
  const auto row = [&](std::string_view label, std::string_view value) {
    text += fmt::format("{:<10}{}\n", label, printable(value));
  };
  row("Trace", reader.path());
  row("Program", header.program);
  row("Captured", fmt::format("{} by {}", timeText(header.startTime), header.writer));
  for (const CapturedDevice& device : index.devices) row("Device", deviceText(device));
  row("Frames", index.frames() == 0
                    ? "0"
                    : fmt::format("{}, each ending at a {}", index.frames(), basisText(index.frameBasis())));
  if (reader.firstFrame() > 1) row("Range", FrameRange{reader.firstFrame(), reader.lastFrame()}.text() + " of the run");
  row("Calls", fmt::format("{}, with {}", index.totals.calls, countText(index.totals.submits, "submit")));
  row("Size", fmt::format("{} ({} uncompressed)", sizeText(reader.fileSize()), sizeText(index.streamSize)));
  row("Format", fmt::format("version {}, Vulkan {}", header.formatVersion, versionText(header.registryVersion)));
  row("State", index.truncated ? "cut off; it can be used up to its last whole record" : "complete");
  for (const std::string& warning : index.warnings) row("Warning", warning);
  return text;
}

}  // namespace

std::string describeTrace(const TraceReader& reader, const requirements::Survey& survey,
                          std::span<const DeviceFitness> devices, Notation notation) {
  const Uses uses(survey);
  if (notation == Notation::Text) return traceText(reader) + fitnessText(uses, devices);
  return jsonLine([&](ValueWriter& out) {
    writeTraceMembers(out, reader);
    writeFitness(out, uses, devices);
  });
}

std::string deviceText(const CapturedDevice& device) {
  return printable(fmt::format("{} ({}, Vulkan {}{}{})", device.name, deviceTypeText(device.type),
                               versionText(device.apiVersion), device.driver.empty() ? "" : ", ", device.driver));
}

void writeDeviceMembers(ValueWriter& out, const CapturedDevice& device) {
  out.key("name").text(device.name);
  out.key("type").name(deviceTypeText(device.type));
  out.key("driver").text(device.driver);
  out.key("apiVersion").name(versionText(device.apiVersion));
  out.key("driverVersion").number(device.driverVersion);
  out.key("vendorId").number(device.vendorId);
  out.key("deviceId").number(device.deviceId);
}

}  // namespace vkreel
