// The shape of the tables that the generator makes from the registry. One encoder and one decoder walk them.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "generated/ids.h"
#include "generated/vulkan.h"

namespace vkreel {

class ByteBuffer;
struct FlatCall;
struct Scope;

// What one element of a field is.
enum class Kind : uint8_t {
  Unsigned,
  Signed,
  Enum,
  Float,
  Handle,
  Address,  // VkDeviceAddress
  Host,     // means something in the capturing process only: a pointer, a window, a file descriptor
  Bytes,
  Text,  // a `const char*`; with Shape::Inline, the characters themselves
  Struct,
  Chain,  // pNext
};

// Where a field's elements are.
enum class Shape : uint8_t {
  Value,    // one, in the field
  Pointer,  // one, behind a pointer
  Array,    // several, behind a pointer
  Inline,   // several, in the field
};

// Values that a replay may have to translate although they are neither handles nor addresses.
enum class Role : uint8_t { None, QueueFamily, ImageLayout, ShaderData };

struct Items {
  const void* data;
  size_t count;
  size_t stride;
};

// A structure's member or a command's parameter. sType has no field: the type implies it.
struct Field {
  enum Flag : uint16_t {
    kRequired = 1 << 0,          // not null (if it is used, and if it has elements)
    kElementsRequired = 1 << 1,  // no handle in the array is null
    kMaybeGarbage = 1 << 2,      // a handle that the driver may ignore, for reasons that the codec cannot see
    kOutput = 1 << 3,
    kKeptOnFailure = 1 << 4,  // an output that is defined even when the command fails
    kDestroyed = 1 << 5,
    kStrided = 1 << 6,  // recorded without its padding; the decoder corrects the command's `stride`
    kCountFromContext = 1 << 7,
  };

  const char* name;
  bool (*used)(const Scope&);    // null if it always is
  Items (*items)(const Scope&);  // for arrays whose length is not simply another field
  uint32_t offset;
  uint32_t size;      // of one element
  uint32_t capacity;  // of an inline array
  int32_t target;     // a TypeId, a VkObjectType, or an index of enumerations() (-1 for none), by kind
  uint16_t number;    // in protobuf
  uint16_t flags;
  int16_t countField;  // index of the field that holds or points to the length, or -1
  Kind kind;
  Shape shape;
  Role role;

  constexpr bool has(Flag flag) const { return (flags & flag) != 0; }
};

enum class Form : uint8_t {
  Structure,
  Features,  // extends VkPhysicalDeviceFeatures2
  Union,
  Parameters,  // of a command, with its result last
};

struct Type {
  const char* name;
  std::span<const Field> fields;
  uint32_t size;
  uint32_t chainNumber;  // its field number in vkreel.Next, or 0 if it has no sType
  VkStructureType sType;
  TypeId id;
  Form form;
  bool (*encodeFlat)(ByteBuffer&, uint32_t, const void*);                  // see flat_encoder.h; null for most types
  size_t (*decodeFlat)(std::span<const uint8_t>, const Type&, FlatCall&);  // see flat_fields.h; the same
};

// What a command dispatches on. Queues and command buffers count as their device.
enum class Level : uint8_t { Global, Instance, PhysicalDevice, Device };

// When a call takes its place in the trace. Whatever can release another thread, or a handle's value, goes in before
// the driver sees it; whatever waits or creates goes in afterwards. File order is then a valid order for one thread.
enum class Moment : uint8_t { Before, After, InCommandBuffer };

// One name of a command. Aliases have their own entry and share `parameters`.
struct Command {
  const char* name;
  const char* origin;  // the version or extension that brings it
  void (*invoke)(PFN_vkVoidFunction function, void* arguments);
  uint32_t number;  // its field number in vkreel.Call
  CommandId id;
  TypeId parameters;
  Level level;
  Moment moment;
  bool returnsVkResult;
};

struct Enumerant {
  const char* name;
  int64_t value;
};

struct Enumeration {
  const char* name;
  std::span<const Enumerant> values;
  bool isFlags;
};

}  // namespace vkreel
