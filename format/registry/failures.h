#pragma once

#include <algorithm>

#include "format/registry/registry.h"

namespace vkreel {

// Whether a recorded call failed as a whole. Some fail for one of their objects and not for another, and one that is
// recorded before it runs has no result.
inline bool hadNoEffect(const Command& command, const void* arguments) {
  if (!command.returnsVkResult || command.moment != Moment::After || resultOf(command, arguments) >= 0) return false;
  return command.parameters != TypeId::vkBindBufferMemory2 && command.parameters != TypeId::vkBindImageMemory2 &&
         std::ranges::none_of(typeOf(command.parameters).fields, [](const Field& field) {
           return field.kind == Kind::Handle && field.has(Field::kKeptOnFailure);
         });
}

}  // namespace vkreel
