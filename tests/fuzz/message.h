// One level of a protobuf message, as a list that can be edited.
#pragma once

#include <string>
#include <vector>

#include "format/wire/wire.h"

namespace vkreel::fuzz {

struct Piece {
  uint32_t number = 0;
  wire::Type type = wire::kDelimited;
  uint64_t value = 0;
  std::string content;
};
using Message = std::vector<Piece>;

// As far as it is well-formed.
Message parseMessage(std::string_view bytes);
std::string serialize(const Message& message);

// The content of a packed field.
std::vector<uint64_t> unpack(std::string_view content, wire::Type type);
std::string pack(const std::vector<uint64_t>& values, wire::Type type);

}  // namespace vkreel::fuzz
