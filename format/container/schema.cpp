#include "format/container/schema.h"

#include "format/wire/wire.h"

extern "C" {
extern const uint8_t vkreelSchemaBegin[];
extern const uint8_t vkreelSchemaEnd[];
}

namespace vkreel {
namespace {

// Field numbers in descriptor.proto.
constexpr uint32_t kSetFiles = 1;
constexpr uint32_t kFileMessages = 4;
constexpr uint32_t kMessageFields = 2;
constexpr uint32_t kName = 1;
constexpr uint32_t kFieldNumber = 3;

template <class Visit>
void forEach(Bytes message, uint32_t number, Visit visit) {
  for (wire::Reader reader(message); reader.next();) {
    if (reader.number() == number) visit(reader);
  }
}

std::string_view nameIn(Bytes message) {
  std::string_view name;
  forEach(message, kName, [&](const wire::Reader& field) { name = field.text(); });
  return name;
}

}  // namespace

Bytes builtInSchema() { return {vkreelSchemaBegin, vkreelSchemaEnd}; }

std::string schemaFieldName(Bytes schema, std::string_view message, uint32_t number) {
  std::string name = "number " + std::to_string(number);
  forEach(schema, kSetFiles, [&](const wire::Reader& file) {
    forEach(file.bytes(), kFileMessages, [&](const wire::Reader& type) {
      if (nameIn(type.bytes()) != message) return;
      forEach(type.bytes(), kMessageFields, [&](const wire::Reader& field) {
        forEach(field.bytes(), kFieldNumber, [&](const wire::Reader& value) {
          if (value.varint() == number) name = nameIn(field.bytes());
        });
      });
    });
  });
  return name;
}

}  // namespace vkreel
