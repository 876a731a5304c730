#include "replayer/check/explain.h"

#include <fmt/format.h>

#include <algorithm>

#include "format/registry/registry.h"
#include "replayer/text/text.h"

namespace vkreel::checking {
namespace {

using observer::kNone;
using observer::Violation;

struct Wording {
  std::string id;
  std::string text;
};

constexpr std::string_view kGenerated = "vkCmdExecuteGeneratedCommandsEXT";
constexpr uint32_t kTotal = 3;
constexpr char kAxes[] = "XYZ";

std::string vuid(std::string_view owner, std::string_view parameter, uint32_t number) {
  return fmt::format("VUID-{}-{}-{:05}", owner, parameter, number);
}

bool isCluster(std::string_view command) { return command.starts_with("vkCmdDrawCluster"); }

// Rules for arguments that lie in memory belong to their structure, and not to the command.
std::string_view ownerOfArguments(std::string_view command, std::string_view structure) {
  const bool areInMemory = command.find("Indirect") != command.npos || command == kGenerated || isCluster(command);
  return areInMemory ? structure : command;
}

// "VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT" gives "tessellation control".
std::string stageText(VkShaderStageFlags stage) {
  if (stage == 0) return "";
  std::string name(nameOf(*findEnumeration("VkShaderStageFlagBits"), stage));
  name = name.substr(0, name.find("_BIT")).substr(std::string_view("VK_SHADER_STAGE_").size());
  std::ranges::transform(name, name.begin(), [](char c) { return c == '_' ? ' ' : static_cast<char>(c - 'A' + 'a'); });
  return name;
}

Wording fetchRule(const Violation& v, std::string_view command) {
  // These commands lack the rule, though their draws act as those of the indirect ones.
  if (command == kGenerated || isCluster(command))
    command = v.isIndexed ? "vkCmdDrawIndexedIndirect" : "vkCmdDrawIndirect";
  return {vuid(command, "None", 2721),
          fmt::format("location {} is fetched for {} {}, but vertex binding {} holds it for only {}", v.location,
                      v.kind == Violation::kInstanceFetch ? "instance" : "vertex", v.value, v.binding, v.limit)};
}

Wording computeRule(const Violation& v, std::string_view command) {
  const std::string count = fmt::format("groupCount{}", kAxes[v.axis]);
  const std::string text = fmt::format("the workgroups along {} number {}, but maxComputeWorkGroupCount[{}] is {}",
                                       kAxes[v.axis], v.value, v.axis, v.limit);
  if (command == "vkCmdDispatch") return {vuid(command, count, 386 + v.axis), text};
  if (command == "vkCmdDispatchBase") return {vuid(command, count, 424 + v.axis), "with their base, " + text};
  return {vuid("VkDispatchIndirectCommand", std::string_view("xyz").substr(v.axis, 1), 417 + v.axis), text};
}

// `stage` is "Task" or "Mesh".
std::string groupsText(const Violation& v, std::string_view stage) {
  if (v.axis == kTotal)
    return fmt::format("{} workgroups in all, but max{}WorkGroupTotalCount is {}", v.value, stage, v.limit);
  return fmt::format("{} workgroups along {}, but max{}WorkGroupCount[{}] is {}", v.value, kAxes[v.axis], stage, v.axis,
                     v.limit);
}

Wording meshDrawRule(const Violation& v, std::string_view command) {
  const bool hasTasks = v.kind == Violation::kTaskGroups;
  return {vuid(ownerOfArguments(command, "VkDrawMeshTasksIndirectCommandEXT"), "TaskEXT",
               (hasTasks ? 7322 : 7326) + v.axis),
          "the draw has " + groupsText(v, hasTasks ? "Task" : "Mesh")};
}

Wording rangeRule(const Violation& v, std::string_view command) {
  const bool isUniform = v.kind == Violation::kUniformRange;
  const char* type = isUniform ? "uniform" : "storage";
  return {v.isShaderObject ? vuid(command, "None", isUniform ? 8612 : 8613)
                           : vuid(command, fmt::format("{}Buffers", type), isUniform ? 6935 : 6936),
          fmt::format("the {} shader {} {} of the {} buffer at set {}, binding {}, element {}, whose range is {}",
                      stageText(v.stage), v.value < 0 ? "accesses offset" : "needs",
                      v.value < 0 ? fmt::to_string(v.value) : countText(v.value, "byte"), type, v.set, v.binding,
                      v.element, countText(v.limit, "byte"))};
}

Wording descriptorRule(const Violation& v, std::string_view command, std::string_view problem) {
  return {vuid(command, "None", 8114), fmt::format("the {} shader accesses set {}, binding {}, element {}, {}",
                                                   stageText(v.stage), v.set, v.binding, v.element, problem)};
}

Wording addressRule(const Violation& v) {
  struct Token {
    VkBufferUsageFlags usage;
    const char* structure;
    const char* usageName;
    uint32_t ofUsage;
    uint32_t ofMemory;
  };
  constexpr Token kTokens[] = {
      {VK_BUFFER_USAGE_INDEX_BUFFER_BIT, "VkBindIndexBufferIndirectCommandEXT", "INDEX", 11117, 11119},
      {VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, "VkBindVertexBufferIndirectCommandEXT", "VERTEX", 11120, 11121},
      {VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, "VkDrawIndirectCountIndirectCommandEXT", "INDIRECT", 11122, 11123}};
  const Token& token = *std::ranges::find(kTokens, v.usage, &Token::usage);
  if (v.kind == Violation::kAddressAlignment) {
    return {vuid(token.structure, "bufferAddress", 11118),
            fmt::format("bufferAddress is {} beyond a multiple of the index size, {}", v.value, v.limit)};
  }
  if (v.kind == Violation::kAddressUsage) {
    return {vuid(token.structure, "None", token.ofUsage),
            fmt::format("bufferAddress is in a buffer that lacks VK_BUFFER_USAGE_{}_BUFFER_BIT", token.usageName)};
  }
  return {vuid(token.structure, "None", token.ofMemory),
          fmt::format("bufferAddress is {:#x}, which is in no buffer that has memory", static_cast<uint64_t>(v.value))};
}

Wording wordingOf(const Violation& v, std::string_view command) {
  const auto say = [&](std::string id, const char* text) {
    return Wording{std::move(id), fmt::format(fmt::runtime(text), v.value, v.limit)};
  };
  switch (v.kind) {
    case Violation::kIndexRange:
      return say(vuid(ownerOfArguments(command, "VkDrawIndexedIndirectCommand"), "robustBufferAccess2", 8798),
                 "firstIndex + indexCount is {}, but the bound index buffer holds only {}");
    case Violation::kVertexFetch:
    case Violation::kInstanceFetch:
      return fetchRule(v, command);
    case Violation::kFirstInstance:
      return say(v.isIndexed ? vuid("VkDrawIndexedIndirectCommand", "firstInstance", 554)
                             : vuid("VkDrawIndirectCommand", "firstInstance", 501),
                 "firstInstance is {}, but must be {} without the drawIndirectFirstInstance feature");
    case Violation::kDrawCount:
      return say(vuid(command, "countBuffer", 2717), "the count buffer holds {}, but maxDrawIndirectCount is {}");
    case Violation::kComputeGroups:
      return computeRule(v, command);
    case Violation::kTaskGroups:
    case Violation::kMeshGroups:
      return meshDrawRule(v, command);
    case Violation::kTasksNv:
      return say(vuid(ownerOfArguments(command, "VkDrawMeshTasksIndirectCommandNV"), "taskCount",
                      command == "vkCmdDrawMeshTasksNV" ? 2119 : 2175),
                 "taskCount is {}, but maxDrawMeshTasksCount is {}");
    case Violation::kEmittedGroups:
      return {vuid("RuntimeSpirv", "TaskEXT", 7299 + v.axis), "the task shader emits " + groupsText(v, "Mesh")};
    case Violation::kEmittedTasksNv:
      return say("vkreel-task-output-count", "the task shader sets TaskCountNV to {}, but maxTaskOutputCount is {}");
    case Violation::kMeshVertices:
      return say(vuid("RuntimeSpirv", "MeshEXT", 7332), "the mesh shader sets {} vertices, but declares only {}");
    case Violation::kMeshPrimitives:
      return say(vuid("RuntimeSpirv", "MeshEXT", 7333), "the mesh shader sets {} primitives, but declares only {}");
    case Violation::kUniformRange:
    case Violation::kStorageRange:
      return rangeRule(v, command);
    case Violation::kArrayIndex:
      return {vuid(command, "None", 10068),
              fmt::format("the {} shader accesses element {} of set {}, binding {}, which has {}", stageText(v.stage),
                          v.value, v.set, v.binding, countText(v.limit, "descriptor"))};
    case Violation::kUnboundDescriptor:
      return descriptorRule(v, command, "which no bound set has");
    case Violation::kUnwrittenDescriptor:
      return descriptorRule(v, command, "which was never written");
    case Violation::kNullDescriptor:
      return descriptorRule(v, command, "which is null without the nullDescriptor feature");
    case Violation::kDestroyedResource:
      return descriptorRule(v, command, "whose view, buffer, image or memory has been destroyed");
    case Violation::kDestroyedSampler:
      return descriptorRule(v, command, "whose sampler has been destroyed");
    case Violation::kSequenceCount:
      return say(vuid("VkGeneratedCommandsInfoEXT", "sequenceCountAddress", 11068),
                 "the sequence count is {}, but maxIndirectSequenceCount and the memory requirements allow only {}");
    case Violation::kSequenceRange:
      return say("vkreel-sequence-range",
                 "{} sequences are to run, but indirectAddressSize and its buffer hold only {}");
    case Violation::kExecutionSetEntry:
      return say("vkreel-execution-set-entry",
                 "the sequence picks entry {} of an execution set of {}, and no such entry was written");
    default:
      return addressRule(v);
  }
}

std::optional<uint32_t> unlessNone(uint32_t number) { return number != kNone ? std::optional(number) : std::nullopt; }

}  // namespace

Finding explain(const Violation& v, std::string_view command) {
  Wording wording = wordingOf(v, command);
  const bool hasValue = v.kind != Violation::kAddressUsage;
  return {.id = std::move(wording.id),
          .text = std::move(wording.text),
          .sequence = unlessNone(v.sequence),
          .stage = stageText(v.stage),
          .value = hasValue ? std::optional(v.value) : std::nullopt,
          .limit = v.limit != 0 || v.kind <= Violation::kArrayIndex ? std::optional(v.limit) : std::nullopt,
          .set = unlessNone(v.set),
          .binding = unlessNone(v.binding),
          .element = unlessNone(v.element),
          .location = unlessNone(v.location)};
}

}  // namespace vkreel::checking
