// Command buffers: their recordings, kept as they were encoded, and what submitting them changes.

#include <algorithm>
#include <bitset>

#include "format/codec/elements.h"
#include "format/snapshot/parts.h"

namespace vkreel::snapshot {
namespace {

constexpr int kMaxNesting = 64;

struct RecordingFacts : Facts {
  static constexpr VkObjectType kType = VK_OBJECT_TYPE_COMMAND_BUFFER;

  struct Piece {
    uint64_t at;
    uint32_t thread;
    uint32_t calls;
    ByteRange bytes;
  };

  Bytes bytesOf(ByteRange range) const {
    return bytes.bytes().subspan(static_cast<size_t>(range.offset), static_cast<size_t>(range.size));
  }

  ByteBuffer bytes;
  std::vector<Piece> pieces;
  std::vector<ByteRange> effects;  // the calls that have a hook among the executed ones
  size_t reviewedPieces = 0;
  bool isOneTime = false;
};

// Holds the destroyed objects that the recording names.
constexpr Object::Slot kLayoutsSlot{TypeId::vkBeginCommandBuffer, 0};

// Most recorded calls have no effect here, and this tells so without a look-up.
class EffectFilter {
 public:
  EffectFilter() {
    for (const Command& command : commands()) {
      if (hookTables().executed.find(command)) bits_.set(command.number % kSize);
    }
  }

  bool passes(uint32_t number) const {
    const Command* command = bits_[number % kSize] ? findCommand(number) : nullptr;
    return command && hookTables().executed.find(*command);
  }

 private:
  static constexpr size_t kSize = 4096;
  std::bitset<kSize> bits_;
};

void reset(Object& commandBuffer) {
  auto& recording = commandBuffer.facts<RecordingFacts>();
  recording.bytes.clear();
  recording.pieces.clear();
  recording.effects.clear();
  recording.reviewedPieces = 0;
  commandBuffer.settings.erase(kLayoutsSlot);
}

void allocate(Seen& call, args::vkAllocateCommandBuffers& a) {
  VkCommandBufferAllocateInfo info = *a.pAllocateInfo;
  info.commandBufferCount = 1;
  Object* pool = call.find(VK_OBJECT_TYPE_COMMAND_POOL, info.commandPool);
  for (VkCommandBuffer& handle : std::span(a.pCommandBuffers, a.pAllocateInfo->commandBufferCount)) {
    const args::vkAllocateCommandBuffers single{a.device, &info, &handle};
    call.state.objects.add(RecordingFacts::kType, handleValue(handle), call.device, pool, call.keptAs(&single, {}));
  }
}

void run(State& state, uint64_t queue, uint64_t handle, Decoder::Output& output, int depth) {
  Object* object = state.objects.find(0, RecordingFacts::kType, handle);
  if (!object || depth > kMaxNesting) return;
  auto& recording = object->facts<RecordingFacts>();
  // They are set aside, so that a damaged trace's command buffer cannot run itself.
  std::vector<ByteRange> effects = std::move(recording.effects);
  for (const ByteRange& effect : effects) {
    const Record record{.event = Event::Call, .body = recording.bytesOf(effect)};
    const DecodedCall call = state.decoder.decodeCall(record.body, output, handle);
    Seen seen{state, record, *call.command, call.arguments, {}, object->device, queue};
    hookTables().executed.find (*call.command)(seen, call.arguments);
    if (call.command->parameters != TypeId::vkCmdExecuteCommands) continue;
    const auto& a = *static_cast<const args::vkCmdExecuteCommands*>(call.arguments);
    for (VkCommandBuffer secondary : std::span(a.pCommandBuffers, a.commandBufferCount)) {
      run(state, queue, handleValue(secondary), output, depth + 1);
    }
  }
  recording.effects = std::move(effects);
  if (recording.isOneTime && depth == 0) reset(*object);
}

// Destroying these leaves a recording valid.
bool isOnlyReadWhileRecording(VkObjectType type) {
  return type == VK_OBJECT_TYPE_PIPELINE_LAYOUT || type == VK_OBJECT_TYPE_DESCRIPTOR_UPDATE_TEMPLATE ||
         type == VK_OBJECT_TYPE_RENDER_PASS;
}

// Finds out which recordings could still be submitted.
class Review {
 public:
  explicit Review(State& state) : state_(state) {}

  bool isValid(Object& commandBuffer, bool onlyNewPieces, int depth = 0) {
    const auto [verdict, isNew] = verdicts_.try_emplace(&commandBuffer, false);
    if (!isNew || depth > kMaxNesting) return verdict->second;
    auto& recording = commandBuffer.facts<RecordingFacts>();
    bool isWhole = !recording.pieces.empty();
    for (size_t i = onlyNewPieces ? recording.reviewedPieces : 0; isWhole && i < recording.pieces.size(); ++i) {
      const RecordingFacts::Piece& piece = recording.pieces[i];
      Decoder::Output output;
      CommandsView{recording.bytesOf(piece.bytes)}.forEachCall(
          [&](Bytes call) { state_.decoder.decodeCall(call, output, commandBuffer.handle); });
      isWhole = std::ranges::all_of(output.sites, [&](const Site& site) {
        return site.field->kind != Kind::Handle || areThere(commandBuffer, site, piece.at, depth);
      });
    }
    recording.reviewedPieces = recording.pieces.size();
    return verdicts_[&commandBuffer] = isWhole;
  }

 private:
  bool areThere(Object& commandBuffer, const Site& site, uint64_t at, int depth) {
    const auto type = static_cast<VkObjectType>(site.field->target);
    if (type == VK_OBJECT_TYPE_UNKNOWN || site.field->has(Field::kMaybeGarbage)) return true;
    for (uint32_t i = 0; i < site.count; ++i) {
      const uint64_t handle = loadUnsigned(site.first + size_t{i} * site.field->size, site.field->size);
      if (handle != 0 && !isThere(commandBuffer, type, handle, at, depth)) return false;
    }
    return true;
  }

  bool isThere(Object& commandBuffer, VkObjectType type, uint64_t handle, uint64_t at, int depth) {
    if (isOnlyReadWhileRecording(type)) {
      Object* object = state_.objects.findPast(commandBuffer.device, type, handle, at);
      std::vector<Object*>& needs = commandBuffer.settings[kLayoutsSlot].needs;
      if (object && std::ranges::count(needs, object) == 0) needs.push_back(object);
      return object != nullptr;
    }
    Object* object = state_.objects.findSince(commandBuffer.device, type, handle, at);
    if (!object || !object->isIntact()) return false;
    if (type != RecordingFacts::kType || object == &commandBuffer) return true;
    return isValid(*object, false, depth + 1) && object->facts<RecordingFacts>().pieces.back().at < at;
  }

  State& state_;
  std::unordered_map<const Object*, bool> verdicts_;
};

}  // namespace

void noteCommands(State& state, const Record& record) {
  static const EffectFilter filter;
  const CommandsView commands{record.body};
  Object* object = state.objects.find(0, RecordingFacts::kType, commands.commandBuffer());
  if (!object) return;
  auto& recording = object->facts<RecordingFacts>();
  const uint32_t begin = commandOf(CommandId::vkBeginCommandBuffer).number;
  bool isFirst = true;
  bool isBegun = !recording.pieces.empty();
  commands.forEachCall([&](Bytes call) {
    wire::Reader tag(call);
    const auto number = static_cast<uint32_t>(tag.take(wire::kVarint) >> 3);
    if (std::exchange(isFirst, false) && number == begin) {
      reset(*object);
      isBegun = true;
    }
    if (!isBegun || !filter.passes(number)) return;
    recording.effects.push_back(
        {recording.bytes.size() + static_cast<size_t>(call.data() - record.body.data()), call.size()});
  });
  if (!isBegun) return;
  recording.pieces.push_back({state.at, record.thread, record.calls, {recording.bytes.size(), record.body.size()}});
  recording.bytes.append(record.body);
}

void execute(State& state, uint64_t queue, uint64_t commandBuffer) {
  state.executed.reset();
  run(state, queue, commandBuffer, state.executed, 0);
}

void reviewRecordings(State& state, bool onlyForLayouts) {
  const auto diedLately = [&](const auto& object) {
    return object->diedAt > state.collectedAt && isOnlyReadWhileRecording(object->type);
  };
  if (onlyForLayouts && std::ranges::none_of(state.objects.all(), diedLately)) return;
  Review review(state);
  for (Object* commandBuffer : state.objects.alive(RecordingFacts::kType)) {
    if (!review.isValid(*commandBuffer, onlyForLayouts) && !onlyForLayouts) reset(*commandBuffer);
  }
}

void scriptRecordings(State& state, Script& script) {
  for (Object* commandBuffer : state.objects.alive(RecordingFacts::kType)) {
    const auto& recording = commandBuffer->facts<RecordingFacts>();
    for (const RecordingFacts::Piece& piece : recording.pieces) {
      script.addCommands(piece.at, piece.thread, recording.bytesOf(piece.bytes), piece.calls);
    }
  }
}

void addRecordingHooks(HookTables& hooks) {
  hooks.calls.on<allocate>();
  hooks.calls.on<args::vkResetCommandBuffer>([](Seen& call, auto& a) {
    if (Object* commandBuffer = call.find(RecordingFacts::kType, a.commandBuffer)) reset(*commandBuffer);
  });
  hooks.calls.on<args::vkResetCommandPool>([](Seen& call, auto& a) {
    const Object* pool = call.find(VK_OBJECT_TYPE_COMMAND_POOL, a.commandPool);
    if (!pool) return;
    for (Object* commandBuffer : pool->owned) reset(*commandBuffer);
  });
  hooks.executed.on<args::vkBeginCommandBuffer>([](Seen& command, auto& a) {
    if (auto* recording = command.facts<RecordingFacts>(a.commandBuffer))
      recording->isOneTime = a.pBeginInfo->flags & VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT;
  });
  // run() follows it into the secondaries.
  hooks.executed.on<args::vkCmdExecuteCommands>([](Seen& /*command*/, auto& /*a*/) {});
}

}  // namespace vkreel::snapshot
