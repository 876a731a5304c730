// What a checked shader did wrong in one draw or dispatch.
//
// Of each kind of fault only one is kept, and which one does not depend on the order in which they came.
#pragma once

#include <array>

#include "softdevice/shader/bindings.h"

namespace vkreel::soft {

// Along each axis, and in all.
using GroupTotals = std::array<uint64_t, 4>;
GroupTotals totalsOf(const std::array<uint32_t, 3>& grid);

// Of the faults at an array of descriptors, the one with the lowest element and then the greatest detail.
class ElementFault {
 public:
  void note(uint32_t element, int64_t detail);
  bool exists() const { return key_ != 0; }
  uint32_t element() const;
  int64_t detail() const;

 private:
  std::atomic<uint64_t> key_ = 0;
};

struct ResourceFaults {
  ElementFault range;       // with the end of the access, or its start if that is negative
  ElementFault descriptor;  // with the serial
  ElementFault sampler;
  std::atomic<uint64_t> index = 0;  // the greatest that is beyond the array, or 0
};

// A checked shader gets one of these as its services.
struct FaultLog : DeviceServices {
  // Stands for `reach` if an access is through the descriptor's sampler.
  static constexpr int64_t kSampler = INT64_MIN;

  static const FaultLog& of(const ShaderBindings& bindings) { return static_cast<const FaultLog&>(*bindings.services); }
  static void noteAccess(const FaultLog* log, uint32_t resource, uint32_t element, uint32_t serial,
                         int64_t reach) noexcept;
  // Whether the mesh workgroups that a task asks for are within the limits.
  bool noteEmitted(const std::array<uint32_t, 3>& grid) const;
  void noteOutputs(uint32_t vertices, uint32_t primitives) const;

  decltype(&noteAccess) report = &noteAccess;
  const BoundResource* resources = nullptr;
  ResourceFaults* faults = nullptr;  // for each of those
  GroupTotals emittedLimits = {};
  mutable std::array<std::atomic<uint64_t>, 4> mostEmitted = {};
  mutable std::atomic<uint64_t> mostVertices = 0;
  mutable std::atomic<uint64_t> mostPrimitives = 0;
};

}  // namespace vkreel::soft
