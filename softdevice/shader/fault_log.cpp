#include "softdevice/shader/fault_log.h"

#include <algorithm>

namespace vkreel::soft {
namespace {

constexpr int kDetailBits = 42;
constexpr int kElementBits = 64 - kDetailBits;
constexpr uint32_t kElementMask = (1U << kElementBits) - 1;
constexpr int64_t kMaxDetail = (int64_t{1} << (kDetailBits - 1)) - 1;

void raise(std::atomic<uint64_t>& most, uint64_t value) {
  uint64_t known = most.load(std::memory_order_relaxed);
  while (known < value && !most.compare_exchange_weak(known, value, std::memory_order_relaxed)) continue;
}

}  // namespace

GroupTotals totalsOf(const std::array<uint32_t, 3>& grid) {
  const auto [x, y, z] = grid;
  const uint64_t slice = uint64_t{x} * y;
  return {x, y, z, z != 0 && slice > uint64_t{INT64_MAX} / z ? INT64_MAX : slice * z};
}

void ElementFault::note(uint32_t element, int64_t detail) {
  const uint64_t rank = kElementMask - std::min(element, kElementMask - 1);
  const auto bits = static_cast<uint64_t>(std::clamp(detail, -kMaxDetail, kMaxDetail));
  raise(key_, rank << kDetailBits | bits << kElementBits >> kElementBits);
}

uint32_t ElementFault::element() const { return kElementMask - (key_ >> kDetailBits); }
int64_t ElementFault::detail() const { return static_cast<int64_t>(key_ << kElementBits) >> kElementBits; }

void FaultLog::noteAccess(const FaultLog* log, uint32_t resource, uint32_t element, uint32_t serial,
                          int64_t reach) noexcept {
  const BoundResource& bound = log->resources[resource];
  ResourceFaults& faults = log->faults[resource];
  if (element >= bound.count && bound.descriptors != &kNullDescriptor) return raise(faults.index, element);
  if (serial >= kNoResource) return faults.range.note(element, reach);
  (reach == kSampler ? faults.sampler : faults.descriptor).note(element, serial);
}

bool FaultLog::noteEmitted(const std::array<uint32_t, 3>& grid) const {
  const GroupTotals totals = totalsOf(grid);
  for (size_t i = 0; i < totals.size(); ++i) raise(mostEmitted[i], totals[i]);
  return std::ranges::equal(totals, emittedLimits, std::less_equal());
}

void FaultLog::noteOutputs(uint32_t vertices, uint32_t primitives) const {
  raise(mostVertices, vertices);
  raise(mostPrimitives, primitives);
}

}  // namespace vkreel::soft
