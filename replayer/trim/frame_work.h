// The commands that one frame submits, in the order of their execution, with secondary command buffers opened.
#pragma once

#include <optional>
#include <set>

#include "replayer/trim/accesses.h"
#include "replayer/trim/bound_state.h"

namespace vkreel::trim {

// A colour attachment, as its pass leaves it.
struct Picture {
  ObjectPtr image;
  VkImageSubresourceLayers part;
  VkImageLayout layout;
  VkRect2D area;
};

struct RecordedCommand {
  enum class Role : uint8_t {
    Other,
    State,
    Draw,
    Dispatch,  // or anything else outside a pass that uses bound state
    Transfer,
    ClearImage,
    Barrier,
    SetEvent,  // or reset one
    WaitEvents,
    BeginPass,
    NextSubpass,
    EndPass,
    Open,  // a label, a query, conditional rendering or transform feedback
    Close,
    Execute,
  };
  // The same for the two ends of one scope.
  struct Scope {
    enum Kind : uint8_t { kLabel, kCondition, kFeedback, kQuery } kind = kLabel;
    uint64_t pool = 0;
    uint32_t query = 0;
    auto operator<=>(const Scope&) const = default;
  };

  uint64_t call = 0;
  const Command* command = nullptr;
  std::vector<uint8_t> bytes;
  Role role = Role::Other;
  StateChange change;
  std::vector<Access> accesses;
  Scope scope;
  std::vector<uint64_t> awaited;  // the images and buffers in a wait for events

  // Of the beginning of a pass.
  bool resumes = false;
  bool suspends = false;
  bool feedsItself = false;
  std::optional<Picture> picture;
};

struct FrameWork {
  // One execution of a primary command buffer.
  struct Primary {
    uint64_t submit;  // the number of that call
    uint64_t queue;
    uint64_t device;
    uint64_t pool;
    uint64_t handle;
    size_t firstStep;
    size_t endStep;
  };

  // The trace has just one frame. Throws Error.
  static FrameWork of(const std::string& path);

  const Primary& primaryOf(size_t step) const;

  std::vector<std::shared_ptr<const RecordedCommand>> steps;
  std::vector<Primary> primaries;
  std::vector<ObjectPtr> presented;
  uint64_t presentedSince = 0;  // the last call that handed out new images of a swapchain
  uint64_t freeHandle = 1;      // no object has it, or any above
  // The calls that destroy a layout or a template whose handle does not come again.
  std::set<uint64_t> lastDestroys;
};

}  // namespace vkreel::trim
