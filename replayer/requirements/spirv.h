// The instructions of a SPIR-V module that nothing has validated.
#pragma once

#include <cstdint>
#include <span>

namespace vkreel::spirv {

using Words = std::span<const uint32_t>;

inline constexpr size_t kHeaderWords = 5;
inline constexpr uint32_t kOpExtension = 10;
inline constexpr uint32_t kOpCapability = 17;

// Calls `visit` with each opcode and its operands, for as long as it returns true and the instructions are whole.
template <class Visit>
void forEachInstruction(Words module, Visit visit) {
  for (size_t at = kHeaderWords; at < module.size(); at += module[at] >> 16) {
    const size_t length = module[at] >> 16;
    if (length == 0 || length > module.size() - at) return;
    if (!visit(module[at] & 0xffff, module.subspan(at + 1, length - 1))) return;
  }
}

}  // namespace vkreel::spirv
