// What a frame executed, as a tree and as a list of draws. It is plain data, which any thread may read.
#pragma once

#include "softdevice/observer.h"

namespace vkreel::analysis {

using observer::kNone;

// Just before one of a device's events.
struct Instant {
  uint32_t device = 0;
  size_t event = 0;
  bool operator==(const Instant&) const = default;
};

struct NamedImage {
  std::string role;  // "color0", "depth", "stencil", "resolve0", "presented", or a shader's variable
  std::string object;
  uint32_t device = 0;
  observer::Image image;
};

struct PassInfo {
  std::vector<NamedImage> attachments;
  VkRect2D area = {};
  uint32_t layers = 1;
};

struct DrawInfo {
  uint32_t number = 0;  // from 1
  uint32_t node = 0;
  uint64_t call = 0;
  const char* command = "";
  observer::DrawArguments arguments;
  std::string pipeline;
  uint32_t pass = kNone;
  Instant before;

  bool isMesh() const { return arguments.kind == arguments.kMesh || arguments.kind == arguments.kMeshNv; }
  Instant after() const { return {before.device, before.event + 1}; }
};

struct Node {
  // An action changes an image or buffer without drawing. A call only sets state or synchronises.
  enum Kind : uint8_t { kFrame, kSubmit, kCommandBuffer, kLabel, kPass, kDraw, kAction, kCall, kPresent };

  Kind kind = kFrame;
  std::string title;
  std::string detail;
  uint64_t call = 0;
  uint32_t draw = 0;  // its number, if it is one
  uint32_t pass = kNone;
  Instant before;
  Instant after;
  uint32_t parent = kNone;
  std::vector<uint32_t> children;
};

struct Frame {
  // Throws Error, giving the valid range.
  const DrawInfo& draw(uint64_t which) const;
  // The debug labels around a node, from the outermost.
  std::vector<std::string> labelsOf(uint32_t node) const;
  uint32_t nodeAt(Instant instant) const { return nodeOfEvent.at(instant.device).at(instant.event); }

  uint64_t number = 0;
  std::vector<Node> nodes;  // the first is the root
  std::vector<DrawInfo> draws;
  std::vector<PassInfo> passes;
  std::vector<NamedImage> presented;
  std::vector<std::vector<uint32_t>> nodeOfEvent;  // for each device
};

class ObservedReplay;
Frame describeFrame(ObservedReplay& replay);

// As in "36 indices from 0, 2 instances".
std::string argumentsText(const observer::DrawArguments& arguments);

}  // namespace vkreel::analysis
