#include "tests/fuzz/mutation/call_mutator.h"

#include "format/codec/elements.h"
#include "format/registry/registry.h"
#include "tests/fuzz/mutation/spirv_mutator.h"

namespace vkreel::fuzz {
namespace {

constexpr int kDeepest = 8;

bool isPacked(const Field& field) {
  return isNumber(field.kind) && (field.shape == Shape::Array || field.shape == Shape::Inline);
}

size_t lengthOf(const Field& field, const Message& message) {
  const auto found = std::ranges::find(message, field.number, &Piece::number);
  if (found != message.end() && field.kind == Kind::Bytes) return found->content.size();
  if (found != message.end() && isPacked(field)) return unpack(found->content, wireTypeOf(field)).size();
  return static_cast<size_t>(std::ranges::count(message, field.number, &Piece::number));
}

Piece& pieceOf(Message& message, const Field& field) {
  const auto found = std::ranges::find(message, field.number, &Piece::number);
  if (found != message.end()) return *found;
  const bool isSingleNumber = isNumber(field.kind) && !isPacked(field);
  return message.emplace_back(Piece{field.number, isSingleNumber ? wireTypeOf(field) : wire::kDelimited});
}

// The first array that this field is the count of, or null.
const Field* arrayCountedBy(const Type& type, const Field& counter) {
  const auto found = std::ranges::find(type.fields, &counter - type.fields.data(), &Field::countField);
  return found == type.fields.end() || found->shape != Shape::Array ? nullptr : &*found;
}

}  // namespace

void mutateBytes(std::string& bytes, Dice& dice) {
  if (bytes.empty()) return;
  if (bytes.starts_with("\x03\x02\x23\x07")) {
    std::vector<uint32_t> words(bytes.size() / 4);
    std::memcpy(words.data(), bytes.data(), 4 * words.size());
    mutateSpirv(words, dice);
    if (words.size() == bytes.size() / 4) std::memcpy(bytes.data(), words.data(), 4 * words.size());
  } else if (bytes.size() >= 4 && dice.oneIn(2)) {
    char* word = &bytes[4 * dice.below(std::min<size_t>(bytes.size(), dice.oneIn(2) ? 256 : SIZE_MAX) / 4)];
    store(word, dice.oneIn(3) ? dice.real() : static_cast<uint32_t>(dice.number(load<uint32_t>(word))));
  } else {
    LLVMFuzzerMutate(reinterpret_cast<uint8_t*>(bytes.data()), bytes.size(), bytes.size());
  }
}

void CallMutator::learnHandles(std::string_view call) {
  const Message message = parseMessage(call);
  const Command* command = message.empty() ? nullptr : findCommand(message[0].number);
  if (!command) return;
  for (const Piece& piece : parseMessage(message[0].content)) {
    const Field* field = findField(typeOf(command->parameters), piece.number);
    if (!field || !field->has(Field::kOutput)) continue;
    if (field->kind == Kind::Address) addresses_.push_back(piece.value);
    if (field->kind != Kind::Handle) continue;
    for (const uint64_t handle : isPacked(*field) ? unpack(piece.content, wire::kFixed64) : std::vector{piece.value})
      handles_[field->target].push_back(handle);
  }
}

std::string CallMutator::mutate(std::string_view call) {
  Message message = parseMessage(call);
  const Command* command = message.empty() ? nullptr : findCommand(message[0].number);
  if (!command) return invent(false);
  message[0].content = mutateStructure(typeOf(command->parameters), message[0].content, 0);
  return serialize(message);
}

// Those of the core are the likeliest to be there in a driver.
std::string CallMutator::invent(bool isRecorded) {
  const bool isCore = !dice_.oneIn(3);
  const auto suits = [&](const Command& command) {
    const std::string_view name = command.name;
    return (command.moment == Moment::InCommandBuffer) == isRecorded &&
           (!isCore || (command.level == Level::Device && !name.starts_with("vkGet") &&
                        std::string_view(command.origin).find("_VERSION_") != std::string_view::npos));
  };
  const std::span<const Command> all = commands();
  const Command* command = &dice_.pick(all);
  while (!suits(*command)) command = &dice_.pick(all);
  Message arguments = parseMessage(inventStructure(typeOf(command->parameters), 0));
  if (isRecorded) std::erase_if(arguments, [](const Piece& piece) { return piece.number == 1; });
  return serialize({{.number = command->number, .content = serialize(arguments)}});
}

uint64_t CallMutator::valueFor(const Field& field, uint64_t old) {
  if (field.kind == Kind::Handle) {
    const std::vector<uint64_t>& known = handles_[field.target];
    if (field.has(Field::kOutput) && !dice_.oneIn(8)) return 1 + dice_.below(1 << 20);
    return known.empty() || dice_.oneIn(field.has(Field::kRequired) ? 40 : 5) ? 0 : dice_.pick(known);
  }
  if (field.kind == Kind::Address && !addresses_.empty()) return dice_.pick(addresses_) + 4 * dice_.below(4);
  if (field.kind == Kind::Float) return dice_.real();
  if (field.kind == Kind::Host) return dice_.oneIn(8);
  if (field.target >= 0 && !dice_.oneIn(4)) {
    const Enumeration& names = enumerations()[static_cast<size_t>(field.target)];
    const auto value = names.values.empty() ? 0 : static_cast<uint64_t>(dice_.pick(names.values).value);
    return names.isFlags && dice_.oneIn(2) ? old ^ value : value;
  }
  return dice_.number(old);
}

std::string CallMutator::mutateStructure(const Type& type, std::string_view structure, int depth) {
  Message message = parseMessage(structure);
  const Field* field = nullptr;
  // What is there, and has parts, is the likelier to matter. The first parameter only names the device.
  for (int tries = 0; tries < 4; ++tries) {
    field = &dice_.pick(type.fields);
    const bool isThere = lengthOf(*field, message) != 0;
    const bool isDull = field->has(Field::kOutput) || (depth == 0 && field == type.fields.data());
    if (!isDull && (isNumber(field->kind) ? depth > 0 || dice_.oneIn(2) : isThere || dice_.oneIn(4))) break;
  }
  const size_t length = lengthOf(*field, message);
  if (const Field* array = arrayCountedBy(type, *field); array && !dice_.oneIn(6)) {
    resizeArray(type, *array, message, dice_.oneIn(4) ? dice_.below(70) : dice_.below(4), depth);
  } else if (length != 0 && dice_.oneIn(16)) {
    std::erase_if(message, [&](const Piece& piece) { return piece.number == field->number; });
  } else if (length == 0 && field->shape == Shape::Array) {
    resizeArray(type, *field, message, 1 + dice_.below(2), depth);
  } else if ((length == 0 && field->shape != Shape::Inline) || (field->kind == Kind::Chain && dice_.oneIn(6))) {
    message.push_back(inventElement(*field, depth));
  } else {
    std::vector<Piece*> pieces = {&pieceOf(message, *field)};
    for (Piece& piece : message) {
      if (piece.number == field->number) pieces.push_back(&piece);
    }
    mutateElement(*field, *dice_.pick(pieces), depth);
  }
  return serialize(message);
}

void CallMutator::mutateElement(const Field& field, Piece& piece, int depth) {
  if (isPacked(field)) {
    std::vector<uint64_t> values = unpack(piece.content, wireTypeOf(field));
    uint64_t& value = values.empty() ? values.emplace_back() : dice_.pick(values);
    value = valueFor(field, value);
    piece.content = pack(values, wireTypeOf(field));
  } else if (isNumber(field.kind)) {
    piece.value = valueFor(field, piece.value);
  } else if (field.kind == Kind::Struct && depth < kDeepest) {
    piece.content = mutateStructure(elementType(field), piece.content, depth + 1);
  } else if (field.kind == Kind::Chain && depth < kDeepest) {
    Message link = parseMessage(piece.content);
    if (const Type* type = link.empty() ? nullptr : findChainedType(link[0].number))
      link[0].content = mutateStructure(*type, link[0].content, depth + 1);
    piece.content = serialize(link);
  } else {
    mutateBytes(piece.content, dice_);
  }
}

// With the count, and the other arrays that share it. New elements repeat old ones if there are any.
void CallMutator::resizeArray(const Type& type, const Field& field, Message& message, size_t count, int depth) {
  for (const Field& array : type.fields) {
    const bool isNeeded = array.has(Field::kRequired) || lengthOf(array, message) != 0;
    if (&array != &field && (field.countField < 0 || array.countField != field.countField || !isNeeded)) continue;
    if (array.kind == Kind::Bytes) {
      pieceOf(message, array).content.resize(count);
    } else if (isPacked(array)) {
      std::string& content = pieceOf(message, array).content;
      std::vector<uint64_t> values = unpack(content, wireTypeOf(array));
      while (values.size() < count) values.push_back(values.empty() ? valueFor(array, 0) : dice_.pick(values));
      values.resize(count);
      content = pack(values, wireTypeOf(array));
    } else {
      Message elements;
      std::ranges::copy_if(message, std::back_inserter(elements), [&](auto& p) { return p.number == array.number; });
      std::erase_if(message, [&](const Piece& piece) { return piece.number == array.number; });
      if (elements.empty()) elements.push_back(inventElement(array, depth));
      for (size_t i = 0; i < count; ++i) message.push_back(elements[i % elements.size()]);
    }
  }
  if (field.countField >= 0) pieceOf(message, type.fields[static_cast<size_t>(field.countField)]).value = count;
}

std::string CallMutator::inventStructure(const Type& type, int depth) {
  Message message;
  for (const Field& field : type.form == Form::Union ? type.fields.first(1) : type.fields) {
    const bool isValue = field.shape == Shape::Value && field.kind != Kind::Chain && field.kind != Kind::Host;
    const bool isResult = isValue && field.has(Field::kOutput);
    if (depth > kDeepest || isResult || field.shape == Shape::Inline || arrayCountedBy(type, field)) continue;
    if (!field.has(Field::kRequired) && !isValue && !dice_.oneIn(field.kind == Kind::Chain ? 8 : 3)) continue;
    if (field.shape == Shape::Array) {
      resizeArray(type, field, message, 1 + dice_.oneIn(4), depth);
    } else {
      message.push_back(inventElement(field, depth));
      // A call in which every number is wild is refused for the first.
      if (field.kind == Kind::Unsigned && !dice_.oneIn(4)) message.back().value = dice_.below(2);
    }
  }
  return serialize(message);
}

Piece CallMutator::inventElement(const Field& field, int depth) {
  if (isNumber(field.kind)) return {field.number, wireTypeOf(field), valueFor(field, 0)};
  if (field.kind == Kind::Struct)
    return {.number = field.number, .content = inventStructure(elementType(field), depth + 1)};
  if (field.kind != Kind::Chain) return {.number = field.number, .content = "main"};
  const Type& type = typeOf(dice_.pick(tables::kTypesBySType));
  Message link = parseMessage(inventStructure(type, depth + 1));
  std::erase_if(link, [&](const Piece& piece) { return piece.number == type.fields[0].number; });
  return {.number = field.number, .content = serialize({{.number = type.chainNumber, .content = serialize(link)}})};
}

}  // namespace vkreel::fuzz
