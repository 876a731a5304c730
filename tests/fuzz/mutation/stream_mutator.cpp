#include "tests/fuzz/mutation/stream_mutator.h"

#include <algorithm>

#include "format/container/header.h"
#include "format/container/record.h"
#include "format/registry/registry.h"
#include "tests/fuzz/mutation/call_mutator.h"

namespace vkreel::fuzz {
namespace {

constexpr auto kCallEvent = static_cast<uint32_t>(Event::Call);
constexpr auto kCommandsEvent = static_cast<uint32_t>(Event::Commands);

auto placeIn(Message& list, size_t index) { return list.begin() + static_cast<ptrdiff_t>(index); }

// This is how objects come to be destroyed while in use, and waits to go missing.
void rearrange(Message& list, Dice& dice) {
  if (list.empty()) return;
  const size_t from = dice.below(list.size());
  const Piece chosen = list[from];
  const size_t way = dice.below(4);
  if (way != 0) list.erase(placeIn(list, from));
  if (way == 1) return;
  const size_t near = std::clamp<size_t>(from + dice.below(25), 12, list.size() + 12) - 12;
  list.insert(placeIn(list, dice.oneIn(2) ? near : dice.below(list.size() + 1)), chosen);
}

// How much of the mutations a record deserves.
size_t weightOf(const Message& record) {
  if (record.empty()) return 1;
  const Piece& event = record.back();
  if (event.number == kCommandsEvent) return 16;
  const Message call = event.number == kCallEvent ? parseMessage(event.content) : Message();
  const Command* command = call.empty() ? nullptr : findCommand(call[0].number);
  if (!command) return 3;
  const std::string_view name = command->name;
  if (name.starts_with("vkDestroy") || name.starts_with("vkFree") || name.starts_with("vkGet")) return 1;
  return name.ends_with("Pipelines") ? 24 : command->level == Level::Device ? 4 : 1;
}

std::string mutateCommands(std::string_view body, CallMutator& calls, Dice& dice) {
  Message list = parseMessage(body);
  const size_t way = dice.below(8);
  if (way < 2 || list.empty()) {
    list.insert(placeIn(list, dice.below(list.size() + 1)),
                {.number = CommandsView::kCallsNumber, .content = calls.invent(true)});
  } else if (way < 4) {
    rearrange(list, dice);
  } else {
    std::string& call = dice.pick(list).content;
    call = calls.mutate(call);
  }
  return serialize(list);
}

}  // namespace

std::string mutateMessage(std::string_view bytes, Dice& dice) {
  Message message = parseMessage(bytes);
  if (message.empty() || serialize(message) != bytes || dice.oneIn(20)) {
    std::string changed(bytes);
    changed.resize(bytes.size() + 16);
    changed.resize(LLVMFuzzerMutate(reinterpret_cast<uint8_t*>(changed.data()), bytes.size(), changed.size()));
    return changed;
  }
  Piece& piece = dice.pick(message);
  const size_t way = dice.below(12);
  if (way == 0) {
    rearrange(message, dice);
  } else if (way == 1) {
    piece.number = 1 + static_cast<uint32_t>(dice.below(16));
  } else if (way == 2) {
    message.push_back({1 + static_cast<uint32_t>(dice.below(16)), wire::kVarint, dice.number(0)});
  } else if (piece.type != wire::kDelimited) {
    piece.value = dice.number(piece.value);
  } else if (piece.content.size() >= kMinBlobSize && piece.content[0] != '\x08' && dice.oneIn(2)) {
    mutateBytes(piece.content, dice);
  } else {
    piece.content = mutateMessage(piece.content, dice);
  }
  return serialize(message);
}

std::string mutateStream(std::string_view stream, Dice& dice) {
  Message records = parseMessage(stream);
  CallMutator calls(dice);
  std::vector<size_t> weighted;
  for (size_t i = 0; i < records.size(); ++i) {
    const Message record = records[i].number == kTraceRecordsNumber ? parseMessage(records[i].content) : Message();
    if (!record.empty() && record.back().number == kCallEvent) calls.learnHandles(record.back().content);
    weighted.insert(weighted.end(), weightOf(record), i);
  }
  const size_t way = dice.below(10);
  if (way == 0 || records.empty()) {
    const std::string record = serialize({{.number = kCallEvent, .content = calls.invent(false)}});
    records.insert(placeIn(records, dice.below(records.size() + 1)),
                   {.number = kTraceRecordsNumber, .content = record});
  } else if (way < 3) {
    rearrange(records, dice);
  } else {
    std::string& chosen = records[dice.pick(weighted)].content;
    Message record = parseMessage(chosen);
    const uint32_t event = record.empty() || dice.oneIn(30) ? 0 : record.back().number;
    if (event == kCallEvent) record.back().content = calls.mutate(record.back().content);
    if (event == kCommandsEvent) record.back().content = mutateCommands(record.back().content, calls, dice);
    chosen = event == kCallEvent || event == kCommandsEvent ? serialize(record) : mutateMessage(chosen, dice);
  }
  return serialize(records);
}

}  // namespace vkreel::fuzz
