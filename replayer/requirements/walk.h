// Goes through the inputs of a decoded call.
#pragma once

#include "format/codec/arena.h"
#include "format/codec/scope.h"
#include "format/registry/registry.h"

namespace vkreel::requirements {

// The visitor gets `structure(scope)` for each structure, `value(type, field, element)` for each whole number or
// enumerant, and `link(type, link)` for each link of a chain, which it keeps, passes over or takes out.
enum class LinkFate : uint8_t { Visited, PassedOver, Removed };

template <class Visitor>
void walk(const Scope& scope, Visitor& visitor, bool isLink = false);

template <class Visitor>
void walkChain(uint8_t* slot, const Scope& owner, Visitor& visitor) {
  while (auto* link = load<VkBaseOutStructure*>(slot)) {
    const Type& type = *findType(link->sType);
    const LinkFate fate = visitor.link(type, link);
    if (fate == LinkFate::Visited) walk({&type, link, &owner, 0, nullptr}, visitor, true);
    if (fate == LinkFate::Removed) {
      store(slot, link->pNext);
    } else {
      slot = reinterpret_cast<uint8_t*>(&link->pNext);
    }
  }
}

template <class Visitor>
void walk(const Scope& scope, Visitor& visitor, bool isLink) {
  const Type& type = *scope.type;
  visitor.structure(scope);
  for (const Field& field : type.fields) {
    if (field.has(Field::kOutput) || (type.form == Form::Union && !scope.uses(field))) continue;
    auto* first = const_cast<uint8_t*>(scope.addressOf(field));
    if (field.kind == Kind::Chain && !isLink) walkChain(first, scope, visitor);
    if (field.kind != Kind::Struct && field.kind != Kind::Enum && field.kind != Kind::Unsigned) continue;
    size_t count = field.shape == Shape::Inline ? field.capacity : 1;
    if (field.shape == Shape::Pointer || field.shape == Shape::Array) {
      first = load<uint8_t*>(first);
      count = Arena::countOf(first);
    }
    for (size_t i = 0; i < count; ++i) {
      uint8_t* element = first + i * field.size;
      field.kind == Kind::Struct ? walk({&elementType(field), element, &scope, i, nullptr}, visitor)
                                 : visitor.value(type, field, element);
    }
  }
}

}  // namespace vkreel::requirements
