// A command buffer is a list of closures, each holding a copy of its call's arguments.
#pragma once

#include <functional>
#include <vector>

#include "softdevice/api/handles.h"

namespace vkreel::soft {

struct Executor;
using Command = std::function<void(Executor&)>;

struct CommandBuffer {
  LoaderSlot loaderSlot;
  std::vector<Command> commands;
  std::vector<Command> laterSubpasses;  // while a render pass is being recorded: what begins each
};

void record(VkCommandBuffer buffer, Command&& command);

}  // namespace vkreel::soft
