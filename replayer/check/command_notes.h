// What a finding needs to know of the call that recorded its draw or dispatch.
#pragma once

#include <unordered_map>

#include "replayer/playback/step.h"

namespace vkreel::checking {

// The tag of a command, or of a submit.
struct CommandNote {
  TracePosition position;
  std::string_view name;  // the one that VUIDs use, whichever alias was called
  std::string pipeline;
  // Of generated commands: the most sequences that memory requirements were asked for, or 0 if they never were.
  uint32_t preparedSequences = 0;
};

// Follows the calls of one device, while they still hold the trace's handles.
class CommandNotes {
 public:
  // Null unless the call records a draw or a dispatch.
  std::shared_ptr<const CommandNote> follow(const playback::Step& step, const TracePosition& position);

 private:
  struct Bound {
    uint64_t graphics = 0;
    uint64_t compute = 0;
  };

  void followState(const playback::Step& step);
  std::string label(uint64_t pipeline) const;

  std::unordered_map<VkCommandBuffer, Bound> bound_;
  std::unordered_map<uint64_t, std::string> pipelineNames_;
  std::unordered_map<VkIndirectCommandsLayoutEXT, uint32_t> preparedSequences_;
};

}  // namespace vkreel::checking
