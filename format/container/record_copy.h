// Moving records from one trace to another, where blobs have other ids.
#pragma once

#include "format/container/trace_reader.h"
#include "format/container/trace_writer.h"

namespace vkreel {

// The reader's last record, with the bytes of its blobs in place of their ids. Its body may lie in `storage`.
// Not for a blob's own record. Throws Error.
Record withoutBlobs(TraceReader& reader, const Record& record, ByteBuffer& storage);

// Appends a record that names no blob. Large contents of memory become blobs, so that they are stored once.
void appendSharingBlobs(TraceWriter& writer, const Record& record);

}  // namespace vkreel
