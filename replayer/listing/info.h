// Describes a trace and what it needs, and devices wherever they are listed.
#pragma once

#include "format/container/trace_reader.h"
#include "replayer/playback/fitness.h"
#include "replayer/text/value_writer.h"

namespace vkreel {

// Whole lines.
std::string describeTrace(const TraceReader& reader, const requirements::Survey& survey,
                          std::span<const DeviceFitness> devices, Notation notation);

// "llvmpipe (cpu, Vulkan 1.4.305, Mesa 25.0.7)", fit for a terminal.
std::string deviceText(const CapturedDevice& device);
void writeDeviceMembers(ValueWriter& out, const CapturedDevice& device);

}  // namespace vkreel
