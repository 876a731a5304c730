#pragma once

#include <string>

#include "tests/fuzz/mutation/dice.h"

namespace vkreel::fuzz {

// `stream` is a run of the fields of vkreel.Trace. Changes a record, or drops, repeats, moves or invents one.
std::string mutateStream(std::string_view stream, Dice& dice);
// For a protobuf message of any type.
std::string mutateMessage(std::string_view bytes, Dice& dice);

}  // namespace vkreel::fuzz
