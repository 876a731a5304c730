// A command buffer is a list of closures, each holding a copy of its call's arguments.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "softdevice/api/handles.h"

namespace vkreel::soft {

struct Executor;
using Command = std::function<void(Executor&)>;

// Once a queue or another recording shares it, it does not change: the command buffer begins a new one instead.
struct Recording {
  std::vector<Command> commands;
  std::vector<Hold> holds;  // on whatever they point to
  Charge charge;
  uint32_t depth = 0;  // of the secondary command buffers in it
  bool isOutOfMemory = false;
};

struct CommandBuffer {
  void reset();

  LoaderSlot loaderSlot;
  std::shared_ptr<Recording> recording = std::make_shared<Recording>();
  std::vector<Command> laterSubpasses;  // while a render pass is being recorded: what begins each
};

// `dataSize` is of what the command has copied, where that may be large.
void record(VkCommandBuffer buffer, Command&& command, size_t dataSize = 0);

// Every command has to name the objects that it points into, directly or by their handles.
void uses(VkCommandBuffer buffer, const void* object);
template <class... Handles>
  requires(sizeof...(Handles) > 1)
void uses(VkCommandBuffer buffer, Handles... objects) {
  (uses(buffer, objects), ...);
}

// As bytesOf() in resources.h, for a command that keeps them.
std::span<uint8_t> usedBytes(VkCommandBuffer buffer, VkBuffer source, VkDeviceSize offset,
                             VkDeviceSize size = VK_WHOLE_SIZE);

}  // namespace vkreel::soft
