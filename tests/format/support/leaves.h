// A call or structure as a flat list of values, which can be made from memory and from protobuf and then compared.
#pragma once

#include <functional>
#include <map>
#include <string>

#include "format/codec/scope.h"

namespace vkreel {

// From a path such as "pInfo[0].pNext[1].VkFoo[0].flags[0]" to a number or to bytes. Defaults are left out.
using Leaves = std::map<std::string, std::string>;

inline std::string elementPath(const std::string& owner, std::string_view member, size_t index) {
  return owner + std::string(member) + "[" + std::to_string(index) + "].";
}

struct LeafOptions {
  // Decoded memory is listed whole, with the arena's lengths, so that nothing extra can hide behind a rule.
  bool isDecoded = false;
  bool hasFailed = false;
  std::function<void(const Field&, bool isSet)> onField = [](const Field&, bool) {};
  std::function<void(const Field&, const Scope&)> onIgnoredPointer = [](const Field&, const Scope&) {};
};

Leaves leavesOf(const Scope& root, const LeafOptions& options);

// Empty if they are equal.
std::string firstDifference(const Leaves& expected, const Leaves& actual);

}  // namespace vkreel
