// What a check found, with repeats folded.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

namespace vkreel::checking {

// The first time that a rule was broken in one way.
struct Finding {
  std::string id;  // a VUID, if the specification has one
  std::string text;
  bool isError = true;  // otherwise a warning
  bool isFromLayer = false;
  uint64_t frame = 0;
  uint64_t call = 0;
  std::string command;
  std::optional<uint32_t> draw;
  std::optional<uint32_t> sequence;
  std::string pipeline;  // empty if there is none, or it is not known
  std::string stage;
  std::optional<int64_t> value;
  std::optional<uint64_t> limit;
  std::optional<uint32_t> set;
  std::optional<uint32_t> binding;
  std::optional<uint32_t> element;
  std::optional<uint32_t> location;

  uint64_t count = 1;  // with its repeats
  uint64_t lastFrame = 0;
};

class Findings {
 public:
  // It repeats an earlier one that has the same rule, `cause`, pipeline, stage and binding.
  void add(Finding finding, int cause = 0);
  // In the order of the trace, without the layer's messages that only say what one of ours does.
  std::vector<Finding> list() const;

 private:
  using Key =
      std::tuple<std::string, int, bool, std::string, std::string, std::optional<uint32_t>, std::optional<uint32_t>>;

  std::vector<Finding> findings_;
  std::map<Key, size_t> places_;
};

}  // namespace vkreel::checking
