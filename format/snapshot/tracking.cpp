#include "format/snapshot/tracking.h"

#include <algorithm>

#include "format/codec/plain_encoder.h"

namespace vkreel::snapshot {
namespace {

// The state may follow a program for days.
constexpr size_t kMaxWarnings = 1000;

// A swapchain's images end with it, and all else with the object that the call was made on.
Object* ownerFor(const Seen& call, const KeptCall& kept) {
  const VkObjectType wanted = call.command.parameters == TypeId::vkGetSwapchainImagesKHR ? VK_OBJECT_TYPE_SWAPCHAIN_KHR
                              : call.device != 0                                         ? VK_OBJECT_TYPE_DEVICE
                              : call.command.level == Level::Instance                    ? VK_OBJECT_TYPE_INSTANCE
                                                                      : VK_OBJECT_TYPE_PHYSICAL_DEVICE;
  const auto found = std::ranges::find(kept.needs, wanted, &Object::type);
  return found == kept.needs.end() ? nullptr : *found;
}

}  // namespace

void State::warn(std::string text) {
  if (warned.size() < kMaxWarnings && warned.insert(text).second) newWarnings.push_back(std::move(text));
}

KeptCall Seen::kept() const {
  KeptCall call{state.at, record.thread, record.byLayer, {record.body.begin(), record.body.end()}};
  forEachHandle(sites, [&](const Site& site, VkObjectType type, uint64_t handle) {
    if (Object* object = site.isOutput ? nullptr : find(type, handle)) call.needs.push_back(object);
  });
  return call;
}

KeptCall Seen::keptAs(const void* otherArguments, std::initializer_list<Object*> needs) const {
  const ByteBuffer bytes = encodePlain(command, otherArguments);
  KeptCall call{state.at, record.thread, record.byLayer, {bytes.bytes().begin(), bytes.bytes().end()}, needs};
  std::erase(call.needs, nullptr);
  return call;
}

Object* create(const Seen& call) {
  KeptCall kept = call.kept();
  Object* owner = ownerFor(call, kept);
  Object* first = nullptr;
  forEachHandle(call.sites, [&](const Site& site, VkObjectType type, uint64_t handle) {
    if (!site.isOutput) return;
    const Object* known = call.find(type, handle);
    if (known && known->owner == owner && onlyFinds(call.command)) return;
    // One call made them all, so they are made again together.
    KeptCall creation = first ? KeptCall{.at = call.state.at, .needs = {first}} : std::exchange(kept, {});
    const uint64_t device = type == VK_OBJECT_TYPE_DEVICE ? handle : call.device;
    Object& object = call.state.objects.add(type, handle, device, owner, std::move(creation));
    if (first) first->creation.needs.push_back(&object);
    if (!first) first = &object;
  });
  return first;
}

void destroy(const Seen& call) {
  forEachHandle(call.sites, [&](const Site& site, VkObjectType type, uint64_t handle) {
    Object* object = site.field->has(Field::kDestroyed) ? call.find(type, handle) : nullptr;
    if (!object) return;
    // Nothing is made from the objects of a pool, so they are never kept.
    if (type != VK_OBJECT_TYPE_DESCRIPTOR_SET && type != VK_OBJECT_TYPE_COMMAND_BUFFER) {
      object->destruction = {
          call.state.at, call.record.thread, false, {call.record.body.begin(), call.record.body.end()}};
    }
    call.state.objects.destroy(*object, call.state.at);
  });
}

void rewriteCall(KeptCall& call, const std::function<void(const DecodedCall&)>& change) {
  Decoder::Output output;
  const DecodedCall decoded = Decoder().decodeCall(call.bytes, output);
  change(decoded);
  const ByteBuffer bytes = encodePlain(*decoded.command, decoded.arguments);
  call.bytes.assign(bytes.bytes().begin(), bytes.bytes().end());
}

void Script::add(const KeptCall& call) {
  if (call.bytes.empty()) return;
  records_.emplace_back(
      call.at,
      Record{.event = Event::Call, .body = call.bytes, .thread = call.thread, .byLayer = call.byLayer, .calls = 1});
}

void Script::addCommands(uint64_t at, uint32_t thread, Bytes body, uint32_t calls) {
  records_.emplace_back(at, Record{.event = Event::Commands, .body = body, .thread = thread, .calls = calls});
}

void Script::addMadeUp(uint64_t at, CommandId command, const void* arguments) {
  const Bytes body = madeUp_.emplace_back(encodePlain(commandOf(command), arguments)).bytes();
  records_.emplace_back(at, Record{.event = Event::Call, .body = body, .thread = 1, .calls = 1});
}

void Script::play(const std::function<void(const Record&)>& sink) {
  std::ranges::stable_sort(records_, {}, [](const auto& entry) { return entry.first; });
  for (const auto& [at, record] : records_) sink(record);
}

}  // namespace vkreel::snapshot
