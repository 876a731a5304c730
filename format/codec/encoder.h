// Vulkan calls to protobuf.
#pragma once

#include "format/codec/scope.h"

namespace vkreel {

// Appends the content of a vkreel.Call. `arguments` is the command's structure from namespace args.
void encodeCall(ByteBuffer& out, const Command& command, const void* arguments, EncodeContext& context);

// Appends one `calls` field of a vkreel.Commands: the call without its commandBuffer. It stores no blobs, and
// allocates only to grow `out`.
void encodeRecordedCall(ByteBuffer& out, const Command& command, const void* arguments, EncodeContext& context);

// Appends the content of a structure's message.
void encodeStructure(ByteBuffer& out, const Type& type, const void* structure, EncodeContext& context);

}  // namespace vkreel
