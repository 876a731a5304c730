#pragma once

#include <unordered_map>

#include "format/wire/byte_buffer.h"

namespace google::protobuf {
class Descriptor;
class MessageFactory;
}  // namespace google::protobuf

namespace vkreel {

// Holds a call to format/limits.h before libprotobuf parses it, which would allocate whatever the call asks for.
class MessageMeter {
 public:
  using Descriptor = google::protobuf::Descriptor;

  MessageMeter(google::protobuf::MessageFactory& factory, const Descriptor* chainLink)
      : factory_(factory), chainLink_(chainLink) {}

  // Throws Error.
  void check(const Descriptor& type, Bytes message);

 private:
  void measure(const Descriptor& type, Bytes message, uint32_t depth);
  uint64_t sizeOf(const Descriptor& type);

  google::protobuf::MessageFactory& factory_;
  const Descriptor* chainLink_;
  std::unordered_map<const Descriptor*, uint64_t> sizes_;
  uint64_t total_ = 0;
};

}  // namespace vkreel
