// The schema that a trace carries, as a google.protobuf.FileDescriptorSet.
#pragma once

#include <string>

#include "format/wire/byte_buffer.h"

namespace vkreel {

// This build's schema.
Bytes builtInSchema();

// The name of a field in one of the schema's top-level messages; "number N" if the schema does not tell.
// This is how a build names a command or structure that is newer than its own registry.
std::string schemaFieldName(Bytes schema, std::string_view message, uint32_t number);

}  // namespace vkreel
