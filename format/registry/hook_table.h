#pragma once

#include <array>

#include "format/registry/types.h"
#include "generated/commands.h"

namespace vkreel {

// The commands that the layer, or the replayer, treats by hand. A hook serves all aliases of its command.
template <class Context>
class HookTable {
 public:
  using Hook = void (*)(Context& context, void* arguments);

  // `Body` is a lambda without captures that takes the context and the arguments, for each of the `Arguments`.
  template <class... Arguments, class Body>
  void on(Body /*body*/) {
    (set(kTypeId<Arguments>, [](Context& context, void* a) { Body{}(context, *static_cast<Arguments*>(a)); }), ...);
  }

  // The same for a function, whose second parameter names the command.
  template <auto Function>
  void on() {
    using Arguments = decltype(argumentsOf(Function));
    on<Arguments>([](Context& context, Arguments& arguments) { Function(context, arguments); });
  }

  void set(TypeId parameters, Hook hook) { hooks_[static_cast<size_t>(parameters)] = hook; }
  Hook find(TypeId parameters) const { return hooks_[static_cast<size_t>(parameters)]; }
  Hook find(const Command& command) const { return find(command.parameters); }

 private:
  template <class Arguments>
  static Arguments argumentsOf(void (*)(Context&, Arguments&));

  std::array<Hook, kTypeCount> hooks_{};
};

}  // namespace vkreel
