#pragma once

#include <gtest/gtest.h>

#include "format/codec/decoder.h"
#include "format/codec/encoder.h"
#include "tests/format/support/fake_program.h"
#include "tests/format/support/reflection.h"

namespace vkreel {

template <class T>
T handle(uint64_t value) {
  return toHandle<T>(value);
}

// Encodes and decodes single structures. A command's parameters count as one, under the command's name.
class CodecFixture : public testing::Test {
 protected:
  template <class T>
  std::string encode(const T& structure) {
    ByteBuffer out;
    encodeStructure(out, typeOf(kTypeId<T>), &structure, program_);
    return std::string(asText(out.bytes()));
  }

  template <class T>
  const T& decode(std::string_view bytes) {
    return *static_cast<const T*>(decoder_.decodeStructure(typeOf(kTypeId<T>), asBytes(bytes), output_));
  }

  template <class T>
  const T& decodeText(const std::string& text) {
    return decode<T>(protobufFromText(typeOf(kTypeId<T>).name, text));
  }

  // Expects the encoding to mean what `text` means in protobuf's text format, and returns it decoded.
  template <class T>
  const T& expectText(const T& structure, const std::string& text) {
    const std::string name = typeOf(kTypeId<T>).name;
    const std::string bytes = encode(structure);
    EXPECT_EQ(protobufToText(name, asBytes(bytes)), protobufToText(name, asBytes(protobufFromText(name, text))));
    return decode<T>(bytes);
  }

  FakeProgram program_;
  Decoder decoder_{program_.blobSource()};
  Decoder::Output output_;
};

}  // namespace vkreel
