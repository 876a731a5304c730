#include "replayer/trim/survey.h"

#include <algorithm>

#include "format/error.h"

namespace vkreel::trim {
namespace {

// Calls that matter only to the objects of one type that they name. The first prefix that fits counts.
constexpr std::pair<std::string_view, VkObjectType> kSubjects[] = {
    {"vkBindBufferMemory", VK_OBJECT_TYPE_BUFFER},
    {"vkBindImageMemory", VK_OBJECT_TYPE_IMAGE},
    {"vkGetBuffer", VK_OBJECT_TYPE_BUFFER},
    {"vkGetImage", VK_OBJECT_TYPE_IMAGE},
    {"vkGetDeviceMemory", VK_OBJECT_TYPE_DEVICE_MEMORY},
    {"vkMapMemory", VK_OBJECT_TYPE_DEVICE_MEMORY},
    {"vkUnmapMemory", VK_OBJECT_TYPE_DEVICE_MEMORY},
    {"vkFlushMappedMemoryRanges", VK_OBJECT_TYPE_DEVICE_MEMORY},
    {"vkInvalidateMappedMemoryRanges", VK_OBJECT_TYPE_DEVICE_MEMORY},
    {"vkUpdateDescriptorSet", VK_OBJECT_TYPE_DESCRIPTOR_SET},
    {"vkResetDescriptorPool", VK_OBJECT_TYPE_DESCRIPTOR_POOL},
    {"vkResetCommandPool", VK_OBJECT_TYPE_COMMAND_POOL},
    {"vkResetCommandBuffer", VK_OBJECT_TYPE_COMMAND_BUFFER},
    {"vkUpdateIndirectExecutionSet", VK_OBJECT_TYPE_INDIRECT_EXECUTION_SET_EXT},
    {"vkImportSemaphore", VK_OBJECT_TYPE_SEMAPHORE},
    {"vkImportFence", VK_OBJECT_TYPE_FENCE},
};

// Descriptors in memory can name any image.
bool hidesUses(const Command& command) {
  return std::string_view(command.name).starts_with("vkCmdBindDescriptorBuffer");
}

ObjectPtr namedBy(const Call& call) {
  if (call.command.parameters == TypeId::vkSetDebugUtilsObjectNameEXT) {
    const auto& info = *static_cast<const args::vkSetDebugUtilsObjectNameEXT*>(call.arguments)->pNameInfo;
    return call.find(info.objectType, info.objectHandle);
  }
  if (call.command.parameters != TypeId::vkDebugMarkerSetObjectNameEXT) return nullptr;
  const auto& info = *static_cast<const args::vkDebugMarkerSetObjectNameEXT*>(call.arguments)->pNameInfo;
  const bool isSameNumber = info.objectType <= VK_DEBUG_REPORT_OBJECT_TYPE_COMMAND_POOL_EXT;
  return isSameNumber ? call.find(static_cast<VkObjectType>(info.objectType), info.object) : nullptr;
}

// The objects, other than new ones, that a call is about. With none, it is needed for its own sake.
std::vector<ObjectPtr> subjectsOf(const Call& call, bool isInSnapshot) {
  const std::string_view name = call.command.name;
  const auto* rule = std::ranges::find_if(kSubjects, [&](const auto& entry) { return name.starts_with(entry.first); });
  const bool bindsSparse = isInSnapshot && call.command.parameters == TypeId::vkQueueBindSparse;
  bool synchronizes = false;
  std::vector<ObjectPtr> subjects{namedBy(call)};
  call.forEachHandle([&](const Site& site, VkObjectType type, uint64_t handle) {
    synchronizes |= type == VK_OBJECT_TYPE_SEMAPHORE || type == VK_OBJECT_TYPE_FENCE;
    if (site.field->has(Field::kDestroyed) || (rule != std::end(kSubjects) && rule->second == type) ||
        (bindsSparse && (type == VK_OBJECT_TYPE_BUFFER || type == VK_OBJECT_TYPE_IMAGE))) {
      subjects.push_back(call.find(type, handle));
    }
  });
  std::erase(subjects, nullptr);
  if (bindsSparse && synchronizes) subjects.clear();
  return subjects;
}

}  // namespace

Survey::Survey(TraceReader& reader, PruneScope scope) : scope_(scope), calls_(reader) {
  for (Record record; isReliable_ && reader.next(record); ++record_) {
    try {
      note(record);
    } catch (const Error& problem) {
      throw Error(reader.path() + ", call " + std::to_string(reader.firstCall()) + ": " + problem.what());
    }
  }
  contents_.finish();
}

std::optional<Call> Survey::decode(Bytes bytes, uint64_t commandBuffer) {
  const std::optional<Call> call = calls_.decode(bytes, commandBuffer);
  if (!call || calls_.hasUnknownLinks() || hidesUses(call->command)) isReliable_ = false;
  return call;
}

void Survey::note(const Record& record) {
  if (record.event == Event::Call) {
    noteCall(record.body);
  } else if (record.event == Event::Commands) {
    noteCommands(record.body);
  } else if (record.event == Event::MemoryWrite) {
    const MemoryWrite write = MemoryWrite::parse(record.body);
    const ObjectPtr memory = calls_.objects.find(write.device, VK_OBJECT_TYPE_DEVICE_MEMORY, write.memory);
    // Once the device has run, more than the first contents is at stake.
    if (memory) mayDrop() && !contents_.hasRun() ? ties_.push_back({record_, memory}) : memory->require();
  } else if (record.event == Event::Restore) {
    noteRestore(record.body);
  } else if (record.event == Event::SnapshotEnd) {
    isInSnapshot_ = false;
  } else if (record.event > Event::Restore) {
    isReliable_ = false;
  }
}

// With no dependent, it is needed in any case.
void Survey::dependOnRecording(Object* dependent, const ObjectPtr& object) {
  const auto recording = recordings_.find(object);
  if (recording == recordings_.end()) return;
  dependent ? dependent->dependOn(*recording->second) : recording->second->require();
}

void Survey::noteCall(Bytes bytes) {
  const std::optional<Call> call = decode(bytes, 0);
  if (!call) return;
  std::vector<ObjectPtr> inputs = call->inputs();
  std::vector<ObjectPtr> subjects = enterObjects(*call, mayDrop());
  if (subjects.empty()) subjects = subjectsOf(*call, isInSnapshot_);
  inputs.insert(inputs.end(), subjects.begin(), subjects.end());
  if (mayDrop() && !subjects.empty()) {
    for (const ObjectPtr& subject : subjects) subject->dependOn(*subjects[0]);
    for (const ObjectPtr& input : inputs) subjects[0]->dependOn(*input);
    if (!subjects[0]->isNeeded()) ties_.push_back({record_, subjects[0]});
  } else {
    for (const ObjectPtr& input : inputs) input->require();
  }
  if (call->command.parameters == TypeId::vkQueueSubmit || call->command.parameters == TypeId::vkQueueSubmit2) {
    for (const ObjectPtr& input : inputs) dependOnRecording(nullptr, input);
  }
  contents_.noteCall(*call);
  retireObjects(*call);
}

void Survey::noteCommands(Bytes body) {
  const CommandsView commands{body};
  const uint64_t handle = commands.commandBuffer();
  const ObjectPtr commandBuffer = calls_.objects.find(0, VK_OBJECT_TYPE_COMMAND_BUFFER, handle);
  if (!commandBuffer) throw Error("there is no command buffer " + hexText(handle));
  ObjectPtr recording;
  commands.forEachCall([&](Bytes bytes) {
    const std::optional<Call> command = decode(bytes, handle);
    if (!command) return;
    if (!recording) {
      ObjectPtr& latest = recordings_[commandBuffer];
      if (!latest || command->command.parameters == TypeId::vkBeginCommandBuffer) {
        latest = calls_.objects.add(commandBuffer->device, VK_OBJECT_TYPE_UNKNOWN, 0, !mayDrop());
      }
      recording = latest;
      recording->dependOn(*commandBuffer);
    }
    for (const ObjectPtr& input : command->inputs()) {
      recording->dependOn(*input);
      if (input->type == VK_OBJECT_TYPE_COMMAND_BUFFER) dependOnRecording(recording.get(), input);
    }
    contents_.noteCommand(*command, *commandBuffer);
  });
  if (!recording) return commandBuffer->require();
  mayDrop() ? ties_.push_back({record_, recording}) : recording->require();
}

void Survey::noteRestore(Bytes body) {
  const Restore piece = Restore::parse(body);
  const ObjectPtr object = calls_.objects.find(piece.device, piece.type, piece.object);
  if (!object) throw Error("the snapshot restores " + hexText(piece.object) + ", which it has not made");
  ties_.push_back({record_, object});
  if (piece.type == VK_OBJECT_TYPE_BUFFER || (piece.type == VK_OBJECT_TYPE_IMAGE && piece.count != 0)) {
    contents_.noteContents(object, rangeOf(piece));
  }
}

ByteRange rangeOf(const Restore& piece) {
  if (piece.type == VK_OBJECT_TYPE_BUFFER) return rangeFrom(piece.first, piece.count);
  const VkImageSubresourceRange& part = piece.subresources;
  return rangeFrom(ResourceFacts::numberOf(part.aspectMask, part.baseMipLevel, part.baseArrayLayer), 1);
}

}  // namespace vkreel::trim
