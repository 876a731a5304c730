// What a trace really uses, from one pass over its calls.
#pragma once

#include <map>

#include "format/container/trace_reader.h"
#include "format/frame_range.h"
#include "replayer/requirements/needs.h"

namespace vkreel::requirements {

struct Survey {
  // Takes memory only for what is distinct. Damage ends the pass, and is given in `problem`.
  static Survey of(TraceReader& reader, uint64_t lastFrame = FrameRange::kOpen);

  // What the program enabled and uses, without versions; and what it enabled and may use, for all that the trace shows.
  Names used() const;
  Names untold() const;
  // The lowest version of Vulkan that has the rest of what it uses, such as "1.2".
  std::string version() const;

  uint32_t apiVersion = 0;  // the highest that an instance asked for
  Names enabled;            // on any device
  std::set<Need> needs;
  std::set<VkFormat> formats;
  // For each kind of image, the largest extent and number of layers. The pointers are null.
  std::map<std::array<uint32_t, 6>, VkImageCreateInfo> images;
  std::set<std::pair<VkFormat, VkFormatFeatureFlags>> bufferFormats;  // with features of which one is needed
  std::set<std::string> refusals;                                     // why no device can replay it
  std::set<std::string> driverData;                                   // why only the capturing driver can
  std::string problem;
};

// The uses that depend on several members, or on a shader's code.
void addSpecialUses(Survey& survey, const Scope& scope);
// Whether addSpecialUses() looks for this feature.
bool isSpecialUse(std::string_view feature);

}  // namespace vkreel::requirements
