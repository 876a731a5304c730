// Finds the first draw that differs between two traces, or between two devices. docs/diff.md says how.
#pragma once

#include <functional>
#include <stop_token>

#include "format/frame_range.h"
#include "replayer/compare/report.h"

namespace vkreel::diff {

// For A and for B.
template <class T>
using Both = std::array<T, 2>;
inline constexpr Both<size_t> kSides = {0, 1};
inline constexpr Both<const char*> kLetters = {"A", "B"};

struct Place {
  // As in "draw 40 of frame 12 (call 9012, vkCmdDraw, pass 2 > Shadows)".
  std::string text() const;

  uint64_t frame = 0;
  uint64_t call = 0;
  uint32_t draw = 0;  // 0 for any other command
  std::string command;
  std::string context;  // its pass, labels and pipeline
};

struct Cause {
  std::string text() const;

  std::string kind;  // docs/diff.md lists them
  std::string name;  // a whole clause if there are no values
  Both<std::string> values;
  std::string origin;            // of data that no command of the traces is to blame for
  std::optional<size_t> madeBy;  // among the blames
};

// A command whose output differs, and why.
struct Blame {
  // B's, if it has one.
  const Place& place() const { return places[1].call != 0 ? places[1] : places[0]; }

  Both<Place> places;  // with a call of 0 on a side that lacks it
  std::string output;
  std::string stage;  // where its primitives first differ; empty if it is no draw
  std::vector<Cause> causes;
  std::optional<compare::Figure> figure;
  std::vector<compare::Table> details;
};

struct Difference {
  bool isSame() const { return frames[0] == 0 && frames[1] == 0; }

  Both<std::string> traces;
  Both<std::string> devices;
  compare::Tolerance tolerance;
  uint64_t framesCompared = 0;
  std::vector<std::string> notes;

  // The rest is empty if they are the same.
  Both<uint64_t> frames = {};  // the first that differ; 0 on a side that has no such frame
  std::string output;
  compare::Measures measures;
  std::optional<compare::Figure> figure;
  std::vector<Blame> blames;  // the one that made the output comes first, and each before those that it leads to
  size_t first = 0;           // among those: the earliest draw, or the earliest command if none is a draw
  std::vector<Cause> causes;  // if no command is to blame
};

struct Options {
  Both<std::string> traces;
  Both<std::string> devices = {"soft", "soft"};  // as --device takes them
  FrameRange frames;
  compare::Tolerance tolerance;
  bool wantsFigures = false;
  std::stop_token stop;
  std::function<void(uint64_t frame, uint64_t lastFrame)> onFrame = [](uint64_t, uint64_t) {};
  // From any thread, but one at a time.
  std::function<void(const std::string& text)> onWarning = [](const std::string&) {};
};

// Both throw Error. They start child processes for any device but the software one, so the caller must then have no
// other thread and must not have used Vulkan. They point this process's Vulkan loader at the software device.
Difference diffTraces(const Options& options);
Difference diffDevices(const Options& options);

}  // namespace vkreel::diff
