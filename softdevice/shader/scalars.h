// Components of every width. Each is a value of its own type, except that a 16-bit float is an integer that holds its
// bits: arithmetic on it is done in 32 bits and rounded back, which needs no instruction that a CPU might lack.
#pragma once

#include <vector>

#include "softdevice/shader/jit/function.h"
#include "softdevice/shader/module.h"

namespace vkreel::soft {

using Components = std::vector<jit::Value>;

jit::Type typeFor(Scalar scalar);
// From the first word or two.
jit::Value literal(std::span<const uint32_t> words, Scalar scalar);

jit::Float fromHalf(jit::Value bits);
jit::Int toHalf(jit::Float value);
// Gives the result of an operation the width that its type asks for.
jit::Value fit(jit::Value value, Scalar scalar);
// For OpConvertFToU to OpFConvert, and between device addresses and integers. A 16-bit source comes widened.
jit::Value convertScalar(spv::Op op, jit::Value value, Scalar to, bool roundsTowardsZero);
// The same bits as components of another width, lowest first.
Components regroupBits(const Components& components, int bits);
jit::Int addSaturated(jit::Int a, jit::Int b, bool isSigned);

}  // namespace vkreel::soft
