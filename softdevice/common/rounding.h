#pragma once

namespace vkreel::soft {

template <class T>
constexpr T divideRoundingUp(T value, T divisor) {
  return (value + divisor - 1) / divisor;
}

template <class T>
constexpr T roundUp(T value, T multiple) {
  return divideRoundingUp(value, multiple) * multiple;
}

}  // namespace vkreel::soft
