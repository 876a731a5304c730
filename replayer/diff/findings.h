// What differs in the inputs of two commands. Memory must be as it was before them, and is left so.
#pragma once

#include "replayer/diff/alignment.h"

namespace vkreel::diff {

struct Findings {
  struct Finding {
    Cause cause;
    std::optional<Lead> lead;
    bool isWeak = false;  // it often differs without any effect, so it counts only if nothing else does
  };

  void add(Cause cause, std::optional<Lead> lead = std::nullopt) { all.push_back({std::move(cause), std::move(lead)}); }
  void addWeak(Cause cause, std::optional<Lead> lead = std::nullopt) {
    all.push_back({std::move(cause), std::move(lead), true});
  }
  // Adds it if the values differ.
  void compare(const char* kind, const std::string& name, const Both<std::string>& values) {
    if (values[0] != values[1]) add({kind, name, values});
  }

  std::vector<Finding> all;
};

Both<Content> contentsOf(Sides& sides, const Both<analysis::Instant>& instants, const Both<observer::Bytes>& bytes);

// Each gives the first place where they differ, if there is one.
std::optional<Findings::Finding> compareBytes(const char* kind, const std::string& name, Both<Content> contents);
std::optional<Findings::Finding> compareImages(Sides& sides, const char* kind, const std::string& name,
                                               const Both<const analysis::NamedImage*>& images);

// The state, shaders, constants and descriptors of two draws or two dispatches.
void comparePipelines(Sides& sides, const Both<analysis::Instant>& instants, Findings& findings);

// The arguments, indices and vertices of two draws.
void compareGeometry(Sides& sides, const Both<analysis::DrawDetails>& draws, Findings& findings);
// "input" to "mesh", then "rasterization", or "fragment" if the primitives are the same and cover the same samples.
std::string firstDifferingStage(const Both<analysis::DrawDetails>& draws);

// What two commands copied, or read their arguments from.
std::optional<Findings::Finding> compareSources(Sides& sides, const Both<analysis::Instant>& commands);
// The arguments of two calls, other than handles and addresses.
void compareCalls(Sides& sides, const Both<uint32_t>& nodes, Findings& findings);

}  // namespace vkreel::diff
