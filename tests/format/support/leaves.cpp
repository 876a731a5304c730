#include "tests/format/support/leaves.h"

#include "format/codec/arena.h"
#include "format/codec/elements.h"
#include "format/registry/registry.h"

namespace vkreel {
namespace {

class Lister {
 public:
  explicit Lister(const LeafOptions& options) : options_(options) {}

  void addFields(const Scope& scope, const std::string& path, bool isLink) {
    const Type& type = *scope.type;
    if (type.chainNumber != 0 && load<VkStructureType>(scope.object) != type.sType) leaves[path + "sType"] = "wrong";
    for (const Field& field : type.fields.subspan(isLink ? 1 : 0)) {
      options_.onField(field, isRecorded(field, scope) && addField(field, scope, path));
    }
  }

  Leaves leaves;

 private:
  bool isRecorded(const Field& field, const Scope& scope) const {
    if (scope.type->form == Form::Union) return scope.uses(field);
    if (options_.isDecoded) return true;
    if (options_.hasFailed && field.has(Field::kOutput) && !field.has(Field::kKeptOnFailure)) return false;
    if (scope.uses(field)) return true;
    if (field.shape == Shape::Pointer || field.shape == Shape::Array) options_.onIgnoredPointer(field, scope);
    return false;
  }

  Items elementsOf(const Field& field, const Scope& scope) const {
    if (!options_.isDecoded || field.shape != Shape::Array || scope.is<VkLayerSettingEXT>()) {
      return itemsOf(field, scope);
    }
    const auto* data = load<const void*>(scope.addressOf(field));
    return {data, Arena::countOf(data), field.size};
  }

  // These return whether they found anything but a default.
  bool addField(const Field& field, const Scope& scope, const std::string& path) {
    const Items items = elementsOf(field, scope);
    if (!items.data || items.count == 0) return false;
    if (field.kind == Kind::Chain) return addChain(field, scope, path);
    const auto* first = static_cast<const char*>(items.data);
    if (field.kind == Kind::Bytes || (field.kind == Kind::Text && field.shape == Shape::Inline)) {
      const size_t size = field.kind == Kind::Bytes ? items.count : strnlen(first, items.count);
      if (size != 0) leaves[elementPath(path, field.name, 0)].assign(first, size);
      return size != 0;
    }
    bool isSet = false;
    for (size_t i = 0; i < items.count; ++i) {
      isSet |= addElement(field, scope, first + i * items.stride, i, elementPath(path, field.name, i));
    }
    return isSet;
  }

  bool addElement(const Field& field, const Scope& scope, const void* at, size_t index, const std::string& path) {
    if (field.kind == Kind::Struct) {
      leaves[path] = "{}";
      addFields({&elementType(field), at, &scope, index, scope.context}, path, false);
      return true;
    }
    const uint64_t bits = loadUnsigned(at, field.size);
    if (bits == 0 && field.shape == Shape::Value) return false;
    if (field.kind == Kind::Text) {
      leaves[path] = load<const char*>(at);
    } else {
      const bool isSigned = field.kind == Kind::Signed || field.kind == Kind::Enum;
      leaves[path] = isSigned ? std::to_string(signExtend(bits, field.size)) : std::to_string(bits);
    }
    return bits != 0;
  }

  bool addChain(const Field& field, const Scope& owner, const std::string& path) {
    size_t count = 0;
    for (const auto* link = load<const VkBaseInStructure*>(owner.addressOf(field)); link; link = link->pNext) {
      const Type* type = findType(link->sType);
      const std::string next = elementPath(path, field.name, count++);
      const std::string inner = elementPath(next, type->name, 0);
      leaves[next] = leaves[inner] = "{}";
      addFields({type, link, &owner, 0, owner.context}, inner, true);
    }
    return count != 0;
  }

  const LeafOptions& options_;
};

}  // namespace

Leaves leavesOf(const Scope& root, const LeafOptions& options) {
  Lister lister(options);
  lister.addFields(root, "", false);
  return std::move(lister.leaves);
}

std::string firstDifference(const Leaves& expected, const Leaves& actual) {
  const auto [wanted, found] = std::ranges::mismatch(expected, actual);
  if (wanted == expected.end() && found == actual.end()) return {};
  const auto show = [](auto at, const Leaves& all) {
    return at == all.end() ? "nothing more" : at->first + " = " + at->second.substr(0, 40);
  };
  return "expected " + show(wanted, expected) + ", found " + show(found, actual);
}

}  // namespace vkreel
