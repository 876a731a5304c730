#include "replayer/check/device_rules.h"

#include "format/registry/chain.h"

namespace vkreel::checking {
namespace {

using observer::Rules;
using observer::Violation;

// "Required Limits".
constexpr uint32_t kLeastGroups = 65535;
constexpr Rules::Groups kLeastMeshGroups = {kLeastGroups, kLeastGroups, kLeastGroups, 1 << 22};
constexpr uint32_t kLeastSequences = 1 << 20;

Rules::Groups groups(const uint32_t (&axes)[3], uint64_t total) { return {axes[0], axes[1], axes[2], total}; }

}  // namespace

void ExtensionLimits::read(const void* chain) {
  if (const auto* found = findInChain<VkPhysicalDeviceMeshShaderPropertiesEXT>(chain);
      found && found->maxMeshWorkGroupTotalCount != 0) {
    mesh = *found;
  }
  if (const auto* found = findInChain<VkPhysicalDeviceMeshShaderPropertiesNV>(chain);
      found && found->maxDrawMeshTasksCount != 0) {
    meshNv = *found;
  }
  if (const auto* found = findInChain<VkPhysicalDeviceDeviceGeneratedCommandsPropertiesEXT>(chain);
      found && found->maxIndirectSequenceCount != 0) {
    sequences = found->maxIndirectSequenceCount;
  }
}

Rules enabledFeatures(const VkDeviceCreateInfo& info) {
  const auto* chained = findInChain<VkPhysicalDeviceFeatures2>(info.pNext);
  const VkPhysicalDeviceFeatures* core = chained ? &chained->features : info.pEnabledFeatures;
  const auto* robustness = findInChain<VkPhysicalDeviceRobustness2FeaturesEXT>(info.pNext);
  return {.robustBufferAccess = core && core->robustBufferAccess,
          .robustBufferAccess2 = robustness && robustness->robustBufferAccess2,
          .nullDescriptor = robustness && robustness->nullDescriptor,
          .drawIndirectFirstInstance = core && core->drawIndirectFirstInstance};
}

Rules withLimits(Rules rules, const VkPhysicalDeviceLimits& core, const ExtensionLimits& limits) {
  const auto& [mesh, meshNv, sequences] = limits;
  rules.drawIndirectCount = core.maxDrawIndirectCount;
  rules.computeGroups = groups(core.maxComputeWorkGroupCount, UINT64_MAX);
  rules.taskGroups = mesh ? groups(mesh->maxTaskWorkGroupCount, mesh->maxTaskWorkGroupTotalCount) : kLeastMeshGroups;
  rules.meshGroups = mesh ? groups(mesh->maxMeshWorkGroupCount, mesh->maxMeshWorkGroupTotalCount) : kLeastMeshGroups;
  rules.tasksNv = meshNv ? meshNv->maxDrawMeshTasksCount : kLeastGroups;
  rules.emittedTasksNv = meshNv ? meshNv->maxTaskOutputCount : kLeastGroups;
  rules.sequences = sequences.value_or(kLeastSequences);
  return rules;
}

bool isLimitAssumed(Violation::Kind kind, const ExtensionLimits& limits) {
  if (kind == Violation::kTaskGroups || kind == Violation::kMeshGroups || kind == Violation::kEmittedGroups)
    return !limits.mesh;
  if (kind == Violation::kTasksNv || kind == Violation::kEmittedTasksNv) return !limits.meshNv;
  return kind == Violation::kSequenceCount && !limits.sequences;
}

}  // namespace vkreel::checking
