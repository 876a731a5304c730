// Gives shaders what they need to report their faults, and turns those into violations.
#include "softdevice/checking/checker.h"
#include "softdevice/shader/fault_log.h"

namespace vkreel::soft {
namespace {

// Shorter arrays are copied for each draw.
constexpr uint32_t kSharedCopyCount = 8;

bool holds(const DescriptorSet* set, const Descriptor* descriptor) {
  return set != nullptr && !std::less()(descriptor, set->descriptors.data()) &&
         std::less()(descriptor, set->descriptors.data() + set->descriptors.size());
}

bool emitsTasksNv(const Shader& shader) { return shader.outputCount(spv::BuiltInTaskCountNV) > 0; }

}  // namespace

bool isRobust(VkPipelineRobustnessBufferBehavior behavior) {
  return behavior == VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS ||
         behavior == VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2;
}

ShaderChecks Checker::checksFor(const VkPipelineRobustnessCreateInfo& robustness) const {
  return {.isOn = true,
          .uniformRanges = !isRobust_ && !isRobust(robustness.uniformBuffers),
          .storageRanges = !isRobust_ && !isRobust(robustness.storageBuffers),
          .vertexFetch = !isRobust_ && !isRobust(robustness.vertexInputs)};
}

uint32_t Checker::judge(uint32_t serial, bool isNull) const {
  if (serial == kNoResource) return isNull && !rules_.nullDescriptor ? kForbiddenNull : serial;
  return serial > kNoResource && lifetimes.isGone(serial) ? kDestroyed : serial;
}

BoundResource Checker::checkedCopy(const BoundResource& bound, const DescriptorSet* set) {
  if (bound.descriptors == &kNullDescriptor) return bound;
  Descriptor* copies = nullptr;
  if (bound.count >= kSharedCopyCount && holds(set, bound.descriptors)) {
    std::vector<Descriptor>& shared = copies_[{bound.descriptors, bound.count}];
    if (!shared.empty()) return {shared.data(), bound.count};
    shared.resize(bound.count);
    copies = shared.data();
  } else {
    copies = memory_.allocate<Descriptor>(bound.count);
  }
  for (uint32_t i = 0; i < bound.count; ++i) {
    Descriptor copy = bound.descriptors[i];
    // An inline uniform block has bytes, but no resource.
    copy.serial = judge(copy.serial, copy.data == nullptr);
    copy.samplerSerial = judge(copy.samplerSerial, true);
    if (copy.serial < kNoResource)
      copy = {.sampler = copy.sampler, .serial = copy.serial, .samplerSerial = copy.samplerSerial};
    if (copy.samplerSerial < kNoResource) copy.sampler = &kNullSampler;
    copies[i] = copy;
  }
  return {copies, bound.count};
}

ShaderBindings Checker::watch(const Shader& shader, const ShaderBindings& bindings) {
  const BindPoint& point =
      shader.stage == VK_SHADER_STAGE_COMPUTE_BIT ? executor_.state.compute : executor_.state.graphics;
  const size_t count = shader.resources.size();
  auto* resources = memory_.allocate<BoundResource>(count);
  for (size_t i = 0; i < count; ++i) {
    const uint32_t set = shader.resources[i].set;
    resources[i] = checkedCopy(bindings.resources[i], set < point.sets.size() ? point.sets[set].set : nullptr);
  }
  auto* log = new (memory_.allocate<FaultLog>()) FaultLog{*bindings.services};
  log->resources = resources;
  log->faults = memory_.allocate<ResourceFaults>(count);
  std::uninitialized_value_construct_n(log->faults, count);
  if (shader.stage == VK_SHADER_STAGE_TASK_BIT_EXT)
    log->emittedLimits =
        emitsTasksNv(shader) ? GroupTotals{rules_.emittedTasksNv, 1, 1, UINT64_MAX} : rules_.meshGroups;

  Violation where = place();
  where.stage = shader.stage;
  where.isShaderObject = shader.checks.isObject;
  watched_.push_back({&shader, log, std::move(where)});
  return {resources, bindings.pushConstants, log};
}

void Checker::collectAccesses(const Watched& watched, size_t resource) {
  const Resource& declared = watched.shader->resources[resource];
  const BoundResource& bound = watched.log->resources[resource];
  const ResourceFaults& faults = watched.log->faults[resource];
  const auto report = [&](Violation::Kind kind, uint32_t element, int64_t value, uint64_t limit) {
    Violation violation = watched.place;
    violation.kind = kind;
    violation.value = value;
    violation.limit = limit;
    violation.set = declared.set;
    violation.binding = declared.binding;
    violation.element = element;
    store(std::move(violation));
  };
  if (const ElementFault& fault = faults.range; fault.exists()) {
    report(declared.isUniformBuffer ? Violation::kUniformRange : Violation::kStorageRange, fault.element(),
           fault.detail(), bound[fault.element()].size);
  }
  if (const uint32_t index = faults.index; index != 0)
    report(Violation::kArrayIndex, index, static_cast<int32_t>(index), bound.count);

  const ElementFault& fault = faults.descriptor.exists() ? faults.descriptor : faults.sampler;
  if (!fault.exists()) return;
  Violation::Kind kind = Violation::kNullDescriptor;
  if (fault.detail() == kUnwritten)
    kind = bound.descriptors == &kNullDescriptor ? Violation::kUnboundDescriptor : Violation::kUnwrittenDescriptor;
  if (fault.detail() == kDestroyed)
    kind = faults.descriptor.exists() ? Violation::kDestroyedResource : Violation::kDestroyedSampler;
  report(kind, fault.element(), fault.element(), 0);
}

void Checker::collectMeshCounts(const Watched& watched) {
  const auto compare = [&](Violation::Kind kind, uint64_t count, uint64_t limit, uint32_t axis) {
    if (count <= limit) return;
    Violation violation = watched.place;
    violation.kind = kind;
    violation.value = static_cast<int64_t>(count);
    violation.limit = limit;
    violation.axis = axis;
    store(std::move(violation));
  };
  const Shader& shader = *watched.shader;
  const FaultLog& log = *watched.log;
  if (shader.stage == VK_SHADER_STAGE_TASK_BIT_EXT) {
    const Violation::Kind kind = emitsTasksNv(shader) ? Violation::kEmittedTasksNv : Violation::kEmittedGroups;
    for (uint32_t axis = 0; axis < log.mostEmitted.size(); ++axis)
      compare(kind, log.mostEmitted[axis], log.emittedLimits[axis], axis);
  } else if (shader.stage == VK_SHADER_STAGE_MESH_BIT_EXT) {
    compare(Violation::kMeshVertices, log.mostVertices, shader.mode(spv::ExecutionModeOutputVertices).value_or(0), 0);
    compare(Violation::kMeshPrimitives, log.mostPrimitives,
            shader.mode(spv::ExecutionModeOutputPrimitivesEXT).value_or(0), 0);
  }
}

void Checker::collectFaults() {
  for (const Watched& watched : watched_) {
    for (size_t resource = 0; resource < watched.shader->resources.size(); ++resource)
      collectAccesses(watched, resource);
    collectMeshCounts(watched);
  }
  watched_.clear();
  memory_.reset();
}

}  // namespace vkreel::soft
