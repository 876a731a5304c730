#include "format/snapshot/live_state.h"

#include <algorithm>

#include "format/registry/failures.h"
#include "format/snapshot/contents.h"
#include "format/snapshot/descriptor_log.h"
#include "format/snapshot/parts.h"

namespace vkreel::snapshot {
namespace {

constexpr size_t kMaxLacks = 100;

// These hold what only the driver understands, which no call can read or set again.
constexpr std::pair<VkObjectType, const char*> kOpaque[] = {
    {VK_OBJECT_TYPE_ACCELERATION_STRUCTURE_KHR, "acceleration structures"},
    {VK_OBJECT_TYPE_ACCELERATION_STRUCTURE_NV, "acceleration structures"},
    {VK_OBJECT_TYPE_MICROMAP_EXT, "micromaps"},
    {VK_OBJECT_TYPE_VIDEO_SESSION_KHR, "video sessions"},
    {VK_OBJECT_TYPE_OPTICAL_FLOW_SESSION_NV, "optical flow sessions"},
};

bool holdsHandles(const Field& field) {
  return field.kind == Kind::Handle ||
         (field.kind == Kind::Struct && std::ranges::any_of(elementType(field).fields, [](const Field& member) {
            return member.kind == Kind::Handle;
          }));
}

HookTables makeHookTables() {
  HookTables hooks;
  for (const Command& command : commands()) {
    for (const Field& field : typeOf(command.parameters).fields) {
      if (field.has(Field::kOutput) && holdsHandles(field)) {
        hooks.calls.set(command.parameters, [](Seen& call, void*) { create(call); });
      } else if (field.has(Field::kDestroyed)) {
        hooks.calls.set(command.parameters, [](Seen& call, void*) { destroy(call); });
      }
    }
  }
  for (const auto add : {addSettingHooks, addMemoryHooks, addLayoutHooks, addDescriptorHooks, addRecordingHooks,
                         addQueryHooks, addSynchronizationHooks}) {
    add(hooks);
  }
  return hooks;
}

}  // namespace

const HookTables& hookTables() {
  static const HookTables hooks = makeHookTables();
  return hooks;
}

LiveState::LiveState() : state_(std::make_unique<State>()), descriptorLog_(std::make_unique<DescriptorLog>()) {}
LiveState::~LiveState() = default;

void LiveState::apply(const Record& record) {
  State& state = *state_;
  ++state.at;
  if (record.event == Event::Call) {
    takeCall(record);
  } else if (record.event == Event::Commands) {
    noteCommands(state, record);
  } else if (record.event == Event::MemoryWrite) {
    noteMemoryWrite(state, MemoryWrite::parse(record.body));
  } else if (record.event == Event::Restore) {
    const Restore restore = Restore::parse(record.body);
    restore.type == VK_OBJECT_TYPE_IMAGE ? noteRestoredLayout(state, restore) : noteRestoredSignal(state, restore);
  } else if (record.event == Event::Warning && lacks_.size() < kMaxLacks) {
    lacks_.emplace_back(asText(record.body));
  }
  if (!state.objects.hasMuchGarbage()) return;
  drainDescriptorLog();
  reviewRecordings(state, true);
  collectGarbage();
}

void LiveState::collectGarbage() {
  state_->objects.collectGarbage();
  state_->collectedAt = state_->at;
}

void LiveState::takeCall(const Record& record) {
  wire::Reader reader(record.body);
  const Command* command = reader.next() ? findCommand(reader.number()) : nullptr;
  if (!command || !hookTables().calls.find(*command)) return;
  if (DescriptorLog::takes(*command)) {
    descriptorLog_->add(*command, record, state_->at);
    if (descriptorLog_->isFull()) drainDescriptorLog();
    return;
  }
  if (DescriptorLog::dependsOnSets(*command, reader.bytes())) drainDescriptorLog();
  applyCall(record);
}

void LiveState::drainDescriptorLog() {
  const uint64_t now = state_->at;
  descriptorLog_->drain(state_->objects, [&](const Record& record, uint64_t at) {
    state_->at = at;
    applyCall(record);
  });
  state_->at = now;
}

void LiveState::applyCall(const Record& record) {
  State& state = *state_;
  state.decoded.reset();
  const auto [command, arguments, number] = state.decoder.decodeCall(record.body, state.decoded);
  if (hadNoEffect(*command, arguments)) return;
  uint64_t device = 0;
  if (command->level == Level::Device) {
    const auto type = static_cast<VkObjectType>(typeOf(command->parameters).fields[0].target);
    const Object* dispatchable = state.objects.find(0, type, load<uintptr_t>(arguments));
    if (!dispatchable) return;
    device = dispatchable->device;
  }
  Seen call{state, record, *command, arguments, state.decoded.sites, device};
  hookTables().calls.find (*command)(call, arguments);
}

std::vector<std::string> LiveState::takeWarnings() { return std::exchange(state_->newWarnings, {}); }

bool LiveState::isWorkHeldBack() const { return !state_->heldBack.empty() || !state_->awaitedEvents.empty(); }

void LiveState::writeSnapshot(Source& source, const Sink& sink) {
  State& state = *state_;
  state.warned.clear();
  state.newWarnings.clear();
  drainDescriptorLog();
  reviewRecordings(state, false);
  collectGarbage();
  rewriteSignals(state);

  Script script;
  for (const auto& object : state.objects.all()) {
    script.add(object->creation);
    for (const auto& [slot, call] : object->settings) script.add(call);
    script.add(object->destruction);
  }
  scriptSparseBinds(state, script);
  scriptDescriptors(state, script);
  scriptRecordings(state, script);
  scriptSignals(state, script);
  script.play(sink);

  writeContents(state, source, sink);
  for (const auto& [type, name] : kOpaque) {
    if (!state.objects.alive(type).empty()) state.warn(std::string("the snapshot lacks the state of the ") + name);
  }
  for (const std::string& text : lacks_) state.warn(text);
  for (const std::string& text : takeWarnings()) sink({.event = Event::Warning, .body = asBytes(text)});
}

}  // namespace vkreel::snapshot
