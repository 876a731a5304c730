// What the decoder has to do for each field, as far as the tables alone decide that. Working it out for every value
// would take longer than doing it.
#pragma once

#include <array>
#include <vector>

#include "format/registry/types.h"
#include "format/wire/wire.h"

namespace vkreel {

struct FieldPlan {
  // For when the field's structure has been read.
  enum Task : uint8_t {
    kCheck = 1 << 0,
    kCheckAsInput = 1 << 1,  // only if the structure is no output
    kCheckLate = 1 << 2,     // when the enclosing structures are whole too
    kFillIn = 1 << 3,        // a structure that is absent counts as an empty one
    kAddSite = 1 << 4,
  };

  bool isOneNumber;
  wire::Type wireType;           // of that number
  std::array<uint8_t, 2> tasks;  // if the field is absent, and if it is present
};

class DecodePlans {
 public:
  static const DecodePlans& get();

  // One for each of its fields.
  const FieldPlan* of(const Type& type) const { return plans_.data() + starts_[static_cast<size_t>(type.id)]; }

 private:
  DecodePlans();

  std::vector<FieldPlan> plans_;
  std::array<uint32_t, kTypeCount> starts_{};
};

}  // namespace vkreel
