#pragma once

#include <set>

#include "replayer/diff/side.h"

namespace vkreel::diff {

// The outputs of a frame on the software device, and where each lies in its memory.
class Harvest {
 public:
  // A frame that presents nothing is judged by all that its passes and dispatches can write.
  explicit Harvest(Side& side);

  Shot shot;
  std::vector<Content> contents;

 private:
  void addSlices(const analysis::NamedImage& image);
  void add(const analysis::NamedImage& image, const observer::Subresource& slice);
  void add(const std::string& name, Content content);

  Side& side_;
  std::set<const uint8_t*> seen_;
};

}  // namespace vkreel::diff
