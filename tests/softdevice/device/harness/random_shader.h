#pragma once

#include <cstdint>
#include <string>

namespace vkreel::test {

// GLSL that defines `uvec4 scramble(uint seed)`: a random program whose branches, loops, switches, calls and early
// returns diverge on its argument. It ends, avoids everything undefined, and keeps floats to values on which every
// operation is exact, so all devices must give the same bits.
std::string randomProgram(uint64_t seed);

}  // namespace vkreel::test
