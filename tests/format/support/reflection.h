// libprotobuf's view of the built-in schema. Message names come without the package. All throw on bytes or text that
// libprotobuf refuses.
#pragma once

#include "tests/format/support/leaves.h"

namespace vkreel {

std::string protobufFromText(const std::string& message, const std::string& text);
std::string protobufToText(const std::string& message, Bytes bytes);

// Also throws on a field that the schema lacks. A field NAME_blob is listed as NAME, with the blob's bytes.
Leaves protobufLeaves(const std::string& message, Bytes bytes, const std::function<Bytes(uint64_t)>& blobs);

// Fields by name, with their numbers.
std::map<std::string, uint32_t> protobufFields(const std::string& message);

}  // namespace vkreel
