// Turns a fuzzer's input into a file, so that no mutation is lost to zstd or to a checksum.
#pragma once

#include <cstdint>
#include <string>

namespace vkreel::fuzz {

// The input of the container's fuzzer is a protobuf message with these fields, in the order of the file.
enum Part : uint32_t {
  kFrame = 1,  // some of the stream, in a zstd frame
  kRaw,        // bytes of the file as they are
  kJournal,    // some of the stream, in a slot of the journal
  kIndex,      // a vkreel.Index
};

// These replace a file in a folder of this process's own, and give its path.
std::string writeParts(std::string_view parts);
// Puts a header before the stream.
std::string writeStream(std::string_view stream);

}  // namespace vkreel::fuzz
