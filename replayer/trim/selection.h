// Decides what becomes of each command of a frame that is cut down to some of its draws.
#pragma once

#include "replayer/trim/draw_choice.h"
#include "replayer/trim/frame_work.h"

namespace vkreel::trim {

struct Selection {
  // Draws of one command.
  struct Span {
    uint32_t first;
    uint32_t count;
  };

  // Throws Error.
  static Selection of(const FrameWork& work, const DrawChoice& choice);

  // The steps before `split` run ahead of the snapshot. Those among them that are kept set state, and come again after
  // it.
  size_t split = 0;
  // After the pass of the last draw. From here on, barriers concern only the `carriers`.
  size_t tail = 0;
  std::vector<bool> isKept;
  std::vector<size_t> closers;  // of the scopes that are open at the split
  std::map<size_t, Span> spans;
  std::set<uint64_t> carriers;  // the images and buffers that take the result to the present
  // Otherwise nothing of the tail is left, and the presented image needs a made-up picture.
  bool reachesPresent = true;
  std::optional<Picture> picture;

  std::vector<uint64_t> draws;     // the numbers of all that are kept
  std::vector<std::string> notes;  // why those are more than were asked for
};

}  // namespace vkreel::trim
