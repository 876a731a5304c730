#pragma once

#include <functional>
#include <memory>
#include <unordered_map>

#include "format/wire/byte_buffer.h"

namespace google::protobuf {
class Descriptor;
class DescriptorPool;
class DynamicMessageFactory;
class Message;
}  // namespace google::protobuf

namespace vkreel {

class MessageMeter;

// A trace's schema, loaded into libprotobuf. Through it, calls can be read that are newer than this build.
class TraceSchema {
 public:
  struct ParsedCall {
    std::string_view command;                        // empty if the schema has no such command
    google::protobuf::Message* arguments = nullptr;  // lasts until the next call of parse()
  };

  // `descriptorSet` is untrusted. Throws Error if it is not the schema of a trace.
  explicit TraceSchema(Bytes descriptorSet);
  ~TraceSchema();

  // `number` is a field of vkreel.Call, and `arguments` its content. Throws Error if that is no such message, or
  // is past a limit.
  ParsedCall parse(uint32_t number, Bytes arguments);

  // vkreel.Next, a link of a pNext chain.
  const google::protobuf::Descriptor* chainLink() const { return chainLink_; }

 private:
  std::unique_ptr<google::protobuf::DescriptorPool> pool_;
  std::unique_ptr<google::protobuf::DynamicMessageFactory> factory_;
  const google::protobuf::Descriptor* call_ = nullptr;
  const google::protobuf::Descriptor* chainLink_ = nullptr;
  std::unique_ptr<MessageMeter> meter_;
  // One for each command, used again and again, so that parsing seldom allocates.
  std::unordered_map<uint32_t, std::unique_ptr<google::protobuf::Message>> messages_;
};

class TraceReader;

// The trace's own schema, or with a warning the built-in one.
std::unique_ptr<TraceSchema> loadSchema(const TraceReader& reader, const std::function<void(const std::string&)>& warn);

}  // namespace vkreel
