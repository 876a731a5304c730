#pragma once

#include <vector>

#include "tests/fuzz/mutation/dice.h"

namespace vkreel::fuzz {

// Changes one instruction, and keeps the module well-formed enough that it often passes the validator.
void mutateSpirv(std::vector<uint32_t>& words, Dice& dice);

}  // namespace vkreel::fuzz
