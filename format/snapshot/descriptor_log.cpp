#include "format/snapshot/descriptor_log.h"

#include <algorithm>
#include <optional>

namespace vkreel::snapshot {
namespace {

// Decoding these calls is what the log is there to save, so it reads single fields. A field's number is its position
// among the parameters or members.
constexpr uint32_t kDevice = 1;
constexpr uint32_t kSecondParameter = 2;
constexpr uint32_t kAfterChain = 3;  // the member that follows sType and pNext
constexpr uint32_t kAllocatedSets = 3;
constexpr uint32_t kWrites = 3;
constexpr uint32_t kCopies = 5;

// At the field, or nothing.
std::optional<wire::Reader> seek(Bytes message, uint32_t number) {
  for (wire::Reader reader(message); reader.next();) {
    if (reader.number() == number) return reader;
  }
  return std::nullopt;
}

uint64_t handleIn(Bytes message, uint32_t number) {
  const auto field = seek(message, number);
  return field ? field->fixed64() : 0;
}

Bytes messageIn(Bytes message, uint32_t number) {
  const auto field = seek(message, number);
  return field ? field->bytes() : Bytes();
}

Bytes argumentsOf(Bytes call) {
  wire::Reader reader(call);
  return reader.next() ? reader.bytes() : Bytes();
}

// `dropped` is a set whose allocation was just passed over. Most updates are of that one, and need no search.
bool writesKnownSet(const ObjectGraph& objects, TypeId command, Bytes arguments,
                    std::pair<uint64_t, uint64_t> dropped) {
  const uint64_t device = handleIn(arguments, kDevice);
  const auto isKnown = [&](uint64_t set) {
    return std::pair(device, set) != dropped && objects.find(device, VK_OBJECT_TYPE_DESCRIPTOR_SET, set) != nullptr;
  };
  if (command == TypeId::vkUpdateDescriptorSetWithTemplate) return isKnown(handleIn(arguments, kSecondParameter));
  for (wire::Reader reader(arguments); reader.next();) {
    if (reader.number() == kWrites && isKnown(handleIn(reader.bytes(), kAfterChain))) return true;
  }
  return false;
}

}  // namespace

bool DescriptorLog::takes(const Command& command) {
  constexpr TypeId kTaken[] = {TypeId::vkAllocateDescriptorSets, TypeId::vkUpdateDescriptorSets,
                               TypeId::vkUpdateDescriptorSetWithTemplate, TypeId::vkFreeDescriptorSets,
                               TypeId::vkResetDescriptorPool};
  return std::ranges::count(kTaken, command.parameters) != 0;
}

bool DescriptorLog::dependsOnSets(const Command& command, Bytes arguments) {
  const TypeId id = command.parameters;
  if (id == TypeId::vkSetDebugUtilsObjectNameEXT || id == TypeId::vkDebugMarkerSetObjectNameEXT) {
    const auto type = seek(messageIn(arguments, kSecondParameter), kAfterChain);
    return type && type->varint() == VK_OBJECT_TYPE_DESCRIPTOR_SET;
  }
  return id == TypeId::vkDestroyDescriptorPool || id == TypeId::vkDestroyDescriptorSetLayout ||
         id == TypeId::vkDestroyDevice;
}

void DescriptorLog::add(const Command& command, const Record& record, uint64_t at) {
  bytes_.append(record.body);
  entries_.push_back({at, static_cast<uint32_t>(record.body.size()), record.thread, command.parameters});
  const Bytes arguments = argumentsOf(record.body);
  if (command.parameters == TypeId::vkResetDescriptorPool) {
    lastResets_[{handleIn(arguments, kDevice), handleIn(arguments, kSecondParameter)}] = at;
  } else if (command.parameters == TypeId::vkUpdateDescriptorSets && seek(arguments, kCopies)) {
    lastCopy_ = at;
  }
}

void DescriptorLog::drain(const ObjectGraph& objects, const Apply& apply) {
  std::pair<uint64_t, uint64_t> dropped;  // a device and a set
  const auto matters = [&](const Entry& entry, Bytes arguments) {
    // A descriptor can outlive its set in a copy.
    if (entry.at <= lastCopy_ || entry.command == TypeId::vkResetDescriptorPool ||
        entry.command == TypeId::vkFreeDescriptorSets) {
      return true;
    }
    if (entry.command != TypeId::vkAllocateDescriptorSets)
      return writesKnownSet(objects, entry.command, arguments, dropped);
    const auto reset =
        lastResets_.find({handleIn(arguments, kDevice), handleIn(messageIn(arguments, kSecondParameter), kAfterChain)});
    if (reset == lastResets_.end() || reset->second < entry.at) return true;
    const Bytes sets = messageIn(arguments, kAllocatedSets);
    if (sets.size() >= sizeof(uint64_t)) dropped = {reset->first.first, load<uint64_t>(sets.data())};
    return false;
  };
  size_t offset = 0;
  for (const Entry& entry : entries_) {
    const Bytes call = bytes_.bytes().subspan(std::exchange(offset, offset + entry.size), entry.size);
    if (!matters(entry, argumentsOf(call))) continue;
    dropped = {};
    apply({.event = Event::Call, .body = call, .thread = entry.thread, .calls = 1}, entry.at);
  }
  bytes_.clear();
  entries_.clear();
  lastResets_.clear();
}

}  // namespace vkreel::snapshot
