#include "replayer/trim/command_edits.h"

#include <algorithm>

#include "format/codec/plain_encoder.h"
#include "format/device/device_calls.h"
#include "format/registry/hook_table.h"
#include "replayer/playback/step.h"

namespace vkreel::trim {
namespace {

struct Editing {
  const Edits& edits;
  bool isChanged = true;
  bool isEmpty = false;
};

using Editors = HookTable<Editing>;

using playback::writable;

Editors makeNarrowers() {
  Editors hooks;
  hooks.on<args::vkCmdDrawIndirect, args::vkCmdDrawIndexedIndirect, args::vkCmdDrawMeshTasksIndirectEXT,
           args::vkCmdDrawMeshTasksIndirectNV>([](Editing& editing, auto& a) {
    a.offset += VkDeviceSize{editing.edits.span->first} * a.stride;
    a.drawCount = editing.edits.span->count;
  });
  // The count in memory is at least as large as the new limit.
  hooks.on<args::vkCmdDrawIndirectCount, args::vkCmdDrawIndexedIndirectCount, args::vkCmdDrawMeshTasksIndirectCountEXT,
           args::vkCmdDrawMeshTasksIndirectCountNV>([](Editing& editing, auto& a) {
    a.offset += VkDeviceSize{editing.edits.span->first} * a.stride;
    a.maxDrawCount = editing.edits.span->count;
  });
  hooks.on<args::vkCmdDrawMultiEXT, args::vkCmdDrawMultiIndexedEXT>([](Editing& editing, auto& a) {
    const uint32_t first = std::min(editing.edits.span->first, a.drawCount);
    if constexpr (requires { a.pIndexInfo; }) {
      a.pIndexInfo += first;
    } else {
      a.pVertexInfo += first;
    }
    a.drawCount = std::min(editing.edits.span->count, a.drawCount - first);
  });
  return hooks;
}

const Editors& narrowers() {
  static const Editors hooks = makeNarrowers();
  return hooks;
}

template <class Barrier, class Handle>
void keepCarriers(const Editing& editing, const Barrier* barriers, uint32_t& count, Handle Barrier::* resource) {
  const auto isNeedless = [&](const Barrier& each) {
    return !editing.edits.carriers->contains(handleValue(each.*resource));
  };
  const std::span all(const_cast<Barrier*>(barriers), count);
  count -= static_cast<uint32_t>(std::ranges::remove_if(all, isNeedless).size());
}

template <class Info>
void filterBarriers(Editing& editing, Info& info) {
  editing.isChanged =
      editing.edits.carriers && (info.imageMemoryBarrierCount != 0 || info.bufferMemoryBarrierCount != 0);
  if (!editing.isChanged) return;
  keepCarriers(editing, info.pImageMemoryBarriers, info.imageMemoryBarrierCount,
               &std::remove_cvref_t<decltype(*info.pImageMemoryBarriers)>::image);
  keepCarriers(editing, info.pBufferMemoryBarriers, info.bufferMemoryBarrierCount,
               &std::remove_cvref_t<decltype(*info.pBufferMemoryBarriers)>::buffer);
  editing.isEmpty = (info.memoryBarrierCount | info.imageMemoryBarrierCount | info.bufferMemoryBarrierCount) == 0;
}

Editors makeEditors() {
  Editors hooks;
  hooks.on<args::vkCmdBeginRenderPass, args::vkCmdNextSubpass>(
      [](Editing& /*editing*/, auto& a) { a.contents = VK_SUBPASS_CONTENTS_INLINE; });
  hooks.on<args::vkCmdBeginRenderPass2, args::vkCmdNextSubpass2>(
      [](Editing& /*editing*/, auto& a) { writable(a.pSubpassBeginInfo).contents = VK_SUBPASS_CONTENTS_INLINE; });
  hooks.on<args::vkCmdBeginRendering>([](Editing& /*editing*/, auto& a) {
    writable(a.pRenderingInfo).flags &=
        ~VkRenderingFlags{VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT | VK_RENDERING_CONTENTS_INLINE_BIT_KHR};
  });
  hooks.on<args::vkCmdPipelineBarrier>([](Editing& editing, auto& a) { filterBarriers(editing, a); });
  hooks.on<args::vkCmdPipelineBarrier2>(
      [](Editing& editing, auto& a) { filterBarriers(editing, writable(a.pDependencyInfo)); });
  hooks.on<args::vkCmdPreprocessGeneratedCommandsEXT>([](Editing& editing, auto& a) {
    if (handleValue(a.stateCommandBuffer) != editing.edits.original) return;
    a.stateCommandBuffer = toHandle<VkCommandBuffer>(editing.edits.commandBuffer);
  });
  return hooks;
}

void changeLayout(ByteBuffer& commands, VkImage image, const VkImageSubresourceRange& range, VkImageLayout from,
                  VkImageLayout to) {
  const VkImageMemoryBarrier barrier = layoutChange(image, from, to, range);
  const args::vkCmdPipelineBarrier call{.srcStageMask = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                                        .dstStageMask = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                                        .imageMemoryBarrierCount = 1,
                                        .pImageMemoryBarriers = &barrier};
  appendMadeUp(commands, CommandId::vkCmdPipelineBarrier, &call);
}

void blit(ByteBuffer& commands, const Picture& picture, Object& target) {
  const auto& [offset, extent] = picture.area;
  const VkExtent3D size = target.facts<ResourceFacts>().image.extent;
  const auto corner = [](int64_t x, int64_t y) {
    return VkOffset3D{static_cast<int32_t>(x), static_cast<int32_t>(y), 1};
  };
  const VkImageBlit region{
      picture.part,
      {{offset.x, offset.y, 0}, corner(offset.x + int64_t{extent.width}, offset.y + int64_t{extent.height})},
      {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
      {{}, corner(size.width, size.height)}};
  const args::vkCmdBlitImage call{nullptr,
                                  toHandle<VkImage>(picture.image->handle),
                                  VK_IMAGE_LAYOUT_GENERAL,
                                  toHandle<VkImage>(target.handle),
                                  VK_IMAGE_LAYOUT_GENERAL,
                                  1,
                                  &region,
                                  VK_FILTER_NEAREST};
  appendMadeUp(commands, CommandId::vkCmdBlitImage, &call);
}

}  // namespace

bool canNarrow(const Command& command) { return narrowers().find(command) != nullptr; }

void appendMadeUp(ByteBuffer& commands, CommandId command, const void* arguments) {
  wire::writeDelimited(commands, CommandsView::kCallsNumber, encodePlain(commandOf(command), arguments).bytes());
}

bool appendEdited(ByteBuffer& commands, const RecordedCommand& command, const Edits& edits) {
  static const Editors editors = makeEditors();
  if (const Editors::Hook hook = (edits.span ? narrowers() : editors).find(*command.command)) {
    Decoder::Output decoded;
    void* arguments = Decoder().decodeCall(command.bytes, decoded, edits.commandBuffer).arguments;
    Editing editing{edits};
    hook(editing, arguments);
    if (editing.isEmpty) return false;
    if (editing.isChanged) {
      store(arguments, VkCommandBuffer{});
      appendMadeUp(commands, command.command->id, arguments);
      return true;
    }
  }
  wire::writeDelimited(commands, CommandsView::kCallsNumber, command.bytes);
  return true;
}

void appendShowing(ByteBuffer& commands, const std::optional<Picture>& picture, std::span<const ObjectPtr> presented) {
  if (picture) {
    const auto& [aspect, level, layer, layers] = picture->part;
    changeLayout(commands, toHandle<VkImage>(picture->image->handle), {aspect, level, 1, layer, layers},
                 picture->layout, VK_IMAGE_LAYOUT_GENERAL);
  }
  for (const ObjectPtr& target : presented) {
    const auto image = toHandle<VkImage>(target->handle);
    const VkImageSubresourceRange all{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, VK_REMAINING_ARRAY_LAYERS};
    const VkClearColorValue black{.float32 = {0, 0, 0, 1}};
    const args::vkCmdClearColorImage clear{nullptr, image, VK_IMAGE_LAYOUT_GENERAL, &black, 1, &all};
    if (!picture || picture->image != target) {
      changeLayout(commands, image, all, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
      picture ? blit(commands, *picture, *target) : appendMadeUp(commands, CommandId::vkCmdClearColorImage, &clear);
    }
    changeLayout(commands, image, all, VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
  }
}

}  // namespace vkreel::trim
