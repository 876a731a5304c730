#include "softdevice/checking/checker.h"

#include <utility>

#include "softdevice/api/resources.h"
#include "softdevice/queue/queue.h"
#include "softdevice/shader/fault_log.h"

namespace vkreel::soft {
namespace {

using observer::kNone;

// A faulty draw with more vertices is not run: its counts are most likely garbage, and it would take for ever.
constexpr uint64_t kMaxFaultyVertices = 1 << 22;

// The greatest VertexIndex, unless there is none.
std::optional<uint64_t> lastVertex(const DrawCall& call, const BoundState& state) {
  const DrawRange& range = call.range;
  const uint64_t end = uint64_t{range.first} + range.count;
  if (call.kind != DrawCall::kIndexed) return end - 1;
  std::optional<uint64_t> last;
  for (uint64_t position = range.first; position < std::min(end, state.indices.available); ++position) {
    const uint32_t index = state.indices[position];
    if (state.fixed.primitiveRestartEnable && index == state.indices.restartValue()) continue;
    last = std::max<uint64_t>(last.value_or(0), index + range.vertexOffset);
  }
  return last;
}

// "Vertex Attribute Divisor in Instanced Rendering".
uint64_t lastInstance(const DrawRange& range, uint32_t divisor) {
  return uint64_t{range.firstInstance} + (divisor == 0 ? 0 : (range.instanceCount - 1) / divisor);
}

}  // namespace

Checker::Checker(Queue& queue, const observer::Rules& rules)
    : lifetimes(queue), executor_(queue.executor()), rules_(rules), isRobust_(rules.robustBufferAccess) {}

std::vector<observer::Stretch> Checker::takeAudit() {
  const std::lock_guard lock(mutex_);
  awaitingDraw_.clear();
  return std::exchange(audit_, std::vector<observer::Stretch>(1));
}

void Checker::beginStretch(const observer::Tag& tag) {
  reached(nullptr);
  const std::lock_guard lock(mutex_);
  audit_.push_back({tag});
}

void Checker::reached(const observer::Tag& tag) {
  command_ = tag;
  isIndirect_ = false;
  draw_ = kNone;
  const std::lock_guard lock(mutex_);
  awaitingDraw_.clear();
}

observer::Violation Checker::place() const {
  return {.command = command_, .draw = draw_, .sequence = executor_.sequence.value_or(kNone)};
}

void Checker::store(Violation violation) {
  const std::lock_guard lock(mutex_);
  audit_.back().violations.push_back(std::move(violation));
}

// Rules are judged just before the draw that they concern.
void Checker::add(Violation violation) {
  if (executor_.isSuppressed) return;
  violation.command = command_;
  violation.sequence = executor_.sequence.value_or(kNone);
  const std::lock_guard lock(mutex_);
  awaitingDraw_.push_back(audit_.back().violations.size());
  audit_.back().violations.push_back(std::move(violation));
}

void Checker::countDraw() {
  const std::lock_guard lock(mutex_);
  draw_ = audit_.back().draws++;
  for (const size_t index : awaitingDraw_) {
    Violation& violation = audit_.back().violations[index];
    if (violation.sequence == kNone || violation.sequence == executor_.sequence) violation.draw = draw_;
  }
  awaitingDraw_.clear();
}

void Checker::readArguments(const IndirectDraws& draws) {
  isIndirect_ = draws.kind != DrawCall::kClusters;
  const uint32_t count = draws.countBytes ? readOrZero<uint32_t>(*draws.countBytes, 0) : 0;
  if (count > rules_.drawIndirectCount) add({Violation::kDrawCount, count, rules_.drawIndirectCount});
}

bool Checker::admits(const DrawCall& call) {
  const DrawRange& range = call.range;
  bool goesAhead = true;
  if (call.isMesh()) {
    goesAhead = checkMeshDraw(call);
  } else {
    const bool isIndexed = call.kind == DrawCall::kIndexed;
    const bool mayBeOffset = rules_.drawIndirectFirstInstance || !(isIndirect_ || executor_.sequence);
    bool isValid = mayBeOffset || range.firstInstance == 0;
    if (!isValid) add({.kind = Violation::kFirstInstance, .value = range.firstInstance, .isIndexed = isIndexed});
    isValid &= !isIndexed || checkIndexRange(range);
    isValid &= checkVertexFetch(call);
    goesAhead = isValid || uint64_t{range.count} * range.instanceCount <= kMaxFaultyVertices;
  }
  countDraw();
  return goesAhead;
}

bool Checker::checkGroups(Violation::Kind kind, const GroupTotals& counts, const GroupTotals& limits) {
  for (uint32_t axis = 0; axis < counts.size(); ++axis) {
    if (counts[axis] > limits[axis])
      add({.kind = kind, .value = static_cast<int64_t>(counts[axis]), .limit = limits[axis], .axis = axis});
  }
  return std::ranges::equal(counts, limits, std::less_equal());
}

bool Checker::checkMeshDraw(const DrawCall& call) {
  if (call.kind == DrawCall::kMeshNv) return checkGroups(Violation::kTasksNv, {call.grid[0]}, {rules_.tasksNv});
  return executor_.state.stages[kTaskStage] != nullptr
             ? checkGroups(Violation::kTaskGroups, totalsOf(call.grid), rules_.taskGroups)
             : checkGroups(Violation::kMeshGroups, totalsOf(call.grid), rules_.meshGroups);
}

bool Checker::admitsDispatch(const GroupCount& base, const GroupCount& count) {
  GroupTotals ends = {};
  for (size_t axis = 0; axis < count.size(); ++axis) ends[axis] = uint64_t{base[axis]} + count[axis];
  return checkGroups(Violation::kComputeGroups, ends, rules_.computeGroups);
}

// Whether a buffer is bound at all is a rule that needs no memory.
bool Checker::checkIndexRange(const DrawRange& range) {
  const IndexStream& indices = executor_.state.indices;
  const int64_t end = int64_t{range.first} + range.count;
  if (rules_.robustBufferAccess2 || indices.data == nullptr || std::cmp_less_equal(end, indices.available)) return true;
  add({.kind = Violation::kIndexRange, .value = end, .limit = indices.available, .isIndexed = true});
  return false;
}

bool Checker::checkVertexFetch(const DrawCall& call) {
  const BoundState& state = executor_.state;
  const Stage* stage = state.stages[kVertexStage];
  if (stage == nullptr || !stage->shader()->checks.vertexFetch || call.range.count == 0 ||
      call.range.instanceCount == 0 || (state.pipeline != nullptr && state.pipeline->hasRobustVertexInput)) {
    return true;
  }
  const uint32_t attributes = attributesOf(*stage->shader());
  const std::optional<uint64_t> vertex = attributes != 0 ? lastVertex(call, state) : std::nullopt;
  uint32_t faultyBindings = 0;
  for (uint32_t locations = vertex ? attributes : 0; locations != 0; locations &= locations - 1) {
    const uint32_t location = std::countr_zero(locations);
    const auto& [format, binding, offset] = state.fixed.vertexInput.attributes[location];
    const auto& [isPerInstance, divisor] = state.fixed.vertexInput.bindings[binding];
    const std::span<const uint8_t> buffer = state.vertexBuffers[binding];
    if (format == VK_FORMAT_UNDEFINED || buffer.data() == nullptr || (faultyBindings >> binding & 1) != 0) continue;
    const uint64_t held = state.valuesHeld(location);
    const uint64_t last = isPerInstance ? lastInstance(call.range, divisor) : vertex.value_or(0);
    if (last < held) continue;
    faultyBindings |= 1U << binding;
    add({.kind = isPerInstance ? Violation::kInstanceFetch : Violation::kVertexFetch,
         .value = static_cast<int64_t>(last),
         .limit = held,
         .isIndexed = call.kind == DrawCall::kIndexed,
         .binding = binding,
         .location = location});
  }
  return faultyBindings == 0;
}

bool Checker::admitsAddress(VkDeviceAddress address, VkBufferUsageFlagBits usage, uint32_t alignment) {
  const auto fault = [&](Violation::Kind kind, uint64_t value, uint64_t limit) {
    add({.kind = kind, .value = static_cast<int64_t>(value), .limit = limit, .usage = usage});
  };
  if (address == 0 && rules_.nullDescriptor && usage != VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT) return true;
  uint64_t usages = 0;
  const bool isInBuffer = executor_.addressSpace().withOwner(address, [&](const void* owner) {
    usages = static_cast<const Buffer*>(owner)->usage;
    return !lifetimes.isGone(static_cast<const Buffer*>(owner)->serial);
  });
  if (!isInBuffer) fault(Violation::kAddressInNoBuffer, address, 0);
  if (isInBuffer && (usages & usage) == 0) fault(Violation::kAddressUsage, 0, 0);
  if (isInBuffer && address % alignment != 0) fault(Violation::kAddressAlignment, address % alignment, alignment);
  return isInBuffer;
}

}  // namespace vkreel::soft
