// The SPIR-V instructions whose result depends on nothing but the values of their operands.
#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "softdevice/shader/scalars.h"

namespace vkreel::soft {

using Arguments = std::vector<Components>;

class Operation {
 public:
  // From a function of whole values, which is also told the number of components that its result must have.
  Operation(Components (*whole)(const Arguments&, size_t)) : apply_(whole) {}

  // From a function of scalars, which is applied to each component. A scalar operand serves for every component.
  template <class Result, class... Scalars>
  Operation(Result (*scalar)(Scalars...))
      : apply_([scalar](const Arguments& arguments, size_t size) {
          Components result;
          for (size_t c = 0; c < size; ++c)
            result.push_back(applyTo(scalar, arguments, c, std::index_sequence_for<Scalars...>()));
          return result;
        }) {}

  Components operator()(const Arguments& arguments, size_t size) const { return apply_(arguments, size); }

 private:
  template <class Result, class... Scalars, size_t... kIndex>
  static jit::Value applyTo(Result (*scalar)(Scalars...), const Arguments& arguments, size_t c,
                            std::index_sequence<kIndex...>) {
    return scalar(Scalars(arguments.at(kIndex).at(arguments.at(kIndex).size() == 1 ? 0 : c))...);
  }

  std::function<Components(const Arguments&, size_t)> apply_;
};

// Null for any other instruction.
const Operation* findCoreOperation(spv::Op op);
const Operation* findGlslOperation(uint32_t number);

jit::Float dot(const Components& a, const Components& b);

// For the instructions that return a structure: all the first results of a function of scalars, then all the second.
using Pair = std::pair<jit::Value, jit::Value>;
template <Pair (*kScalar)(jit::Value, jit::Value)>
Components bothResults(const Arguments& arguments, size_t /*size*/) {
  const size_t count = arguments.front().size();
  Components result(2 * count);
  for (size_t c = 0; c < count; ++c)
    std::tie(result[c], result[count + c]) = kScalar(arguments.front()[c], arguments.back()[c]);
  return result;
}

}  // namespace vkreel::soft
