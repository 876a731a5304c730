#include "replayer/diff/probe/storage.h"

#include <fmt/format.h>

namespace vkreel::diff::probe {
namespace {

using playback::as;

// Each is copied twice for every dispatch.
constexpr VkDeviceSize kMostBytes = 64 << 20;
constexpr size_t kMostCopies = 64;

}  // namespace

void Storage::write(Set& set, const VkWriteDescriptorSet& update) const {
  for (uint32_t i = 0; i < update.descriptorCount; ++i) {
    const std::pair place(update.dstBinding, update.dstArrayElement + i);
    if (update.descriptorType == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE) {
      set[place] = {Resources::find(resources_.views, update.pImageInfo[i].imageView)};
    } else if (update.descriptorType == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER) {
      const auto [buffer, offset, size] = update.pBufferInfo[i];
      set[place] = {{}, Resources::find(resources_.buffers, buffer), offset, size};
    } else if (update.descriptorType == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC) {
      set[place] = {
          {}, Resources::find(resources_.buffers, update.pBufferInfo[i].buffer), update.pBufferInfo[i].offset};
    } else if (update.descriptorType == VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER) {
      const auto view = Resources::find(resources_.bufferViews, update.pTexelBufferView[i]);
      set[place] = view ? Descriptor{{}, Resources::find(resources_.buffers, view->buffer), view->offset, view->range}
                        : Descriptor();
    } else {
      return;
    }
  }
}

void Storage::update(const args::vkUpdateDescriptorSets& a) {
  for (const VkWriteDescriptorSet& each : std::span(a.pDescriptorWrites, a.descriptorWriteCount))
    write(*sets_.at(each.dstSet), each);
  for (const VkCopyDescriptorSet& copy : std::span(a.pDescriptorCopies, a.descriptorCopyCount)) {
    const Set& from = *sets_.at(copy.srcSet);
    for (uint32_t i = 0; i < copy.descriptorCount; ++i) {
      if (const auto found = from.find({copy.srcBinding, copy.srcArrayElement + i}); found != from.end())
        (*sets_.at(copy.dstSet))[{copy.dstBinding, copy.dstArrayElement + i}] = found->second;
    }
  }
}

void Storage::bind(VkCommandBuffer commands, uint32_t first, std::span<const VkDescriptorSet> sets) {
  for (VkDescriptorSet set : sets) bound_[commands][first++] = Resources::find(sets_, set);
}

void Storage::push(VkCommandBuffer commands, uint32_t number, std::span<const VkWriteDescriptorSet> writes) {
  std::shared_ptr<Set>& set = bound_[commands][number];
  set = std::make_shared<Set>(set ? *set : Set());
  for (const VkWriteDescriptorSet& each : writes) write(*set, each);
}

void Storage::beforeCall(const playback::Step& step) {
  const void* data = nullptr;
  if (const auto* a = as<args::vkUpdateDescriptorSetWithTemplate>(step)) data = a->pData;
  if (const auto* a = as<args::vkCmdPushDescriptorSetWithTemplate>(step)) data = a->pData;
  if (const auto* a = as<args::vkCmdPushDescriptorSetWithTemplate2>(step))
    data = a->pPushDescriptorSetWithTemplateInfo->pData;
  templateWrites_ = {static_cast<const VkWriteDescriptorSet*>(data), Arena::countOf(data)};
}

void Storage::note(const playback::Step& step) {
  if (const auto* made = as<args::vkAllocateDescriptorSets>(step)) {
    for (VkDescriptorSet set : std::span(made->pDescriptorSets, made->pAllocateInfo->descriptorSetCount))
      sets_[set] = std::make_shared<Set>();
  } else if (const auto* updated = as<args::vkUpdateDescriptorSets>(step)) {
    update(*updated);
  } else if (const auto* templated = as<args::vkUpdateDescriptorSetWithTemplate>(step)) {
    for (const VkWriteDescriptorSet& each : templateWrites_) write(*sets_.at(templated->descriptorSet), each);
  } else if (const auto* begun = as<args::vkBeginCommandBuffer>(step)) {
    bound_.erase(begun->commandBuffer);
  } else if (const auto* a = as<args::vkCmdBindDescriptorSets>(step)) {
    if (a->pipelineBindPoint == VK_PIPELINE_BIND_POINT_COMPUTE)
      bind(a->commandBuffer, a->firstSet, {a->pDescriptorSets, a->descriptorSetCount});
  } else if (const auto* b = as<args::vkCmdBindDescriptorSets2>(step)) {
    const VkBindDescriptorSetsInfo& info = *b->pBindDescriptorSetsInfo;
    if ((info.stageFlags & VK_SHADER_STAGE_COMPUTE_BIT) != 0)
      bind(b->commandBuffer, info.firstSet, {info.pDescriptorSets, info.descriptorSetCount});
  } else if (const auto* c = as<args::vkCmdPushDescriptorSet>(step)) {
    if (c->pipelineBindPoint == VK_PIPELINE_BIND_POINT_COMPUTE)
      push(c->commandBuffer, c->set, {c->pDescriptorWrites, c->descriptorWriteCount});
  } else if (const auto* d = as<args::vkCmdPushDescriptorSet2>(step)) {
    const VkPushDescriptorSetInfo& info = *d->pPushDescriptorSetInfo;
    if ((info.stageFlags & VK_SHADER_STAGE_COMPUTE_BIT) != 0)
      push(d->commandBuffer, info.set, {info.pDescriptorWrites, info.descriptorWriteCount});
  } else if (const auto* e = as<args::vkCmdPushDescriptorSetWithTemplate>(step)) {
    push(e->commandBuffer, e->set, templateWrites_);
  } else if (const auto* f = as<args::vkCmdPushDescriptorSetWithTemplate2>(step)) {
    push(f->commandBuffer, f->pPushDescriptorSetWithTemplateInfo->set, templateWrites_);
  }
}

std::vector<std::shared_ptr<Copy>> Storage::copiesFor(const playback::Step& step, VkCommandBuffer commands) {
  std::vector<std::shared_ptr<Copy>> copies;
  bool isCut = false;
  for (const auto& [number, set] : bound_[commands]) {
    if (!set) continue;
    for (const auto& [place, descriptor] : *set) {
      std::string name = fmt::format("set {}, binding {}", number, place.first);
      if (place.second != 0) name += fmt::format(", element {}", place.second);
      const std::shared_ptr<View> view = descriptor.view.lock();
      for (const Slice& slice : view ? view->slices(VK_IMAGE_ASPECT_COLOR_BIT, kMostCopies + 1) : std::vector<Slice>())
        copies.push_back(std::make_shared<Copy>(step.device->access, name, slice, VkRect2D{{}, slice.extent},
                                                VK_IMAGE_LAYOUT_GENERAL));
      const auto buffer = descriptor.buffer.lock();
      const VkDeviceSize size =
          buffer ? std::min(descriptor.size, buffer->range - std::min(descriptor.offset, buffer->range)) : 0;
      isCut |= size > kMostBytes;
      if (size >= sizeof(uint32_t))
        copies.push_back(std::make_shared<Copy>(
            step.device->access, name,
            VkDescriptorBufferInfo{buffer->buffer, descriptor.offset, std::min(size, kMostBytes)}));
    }
  }
  if (isCut || copies.size() > kMostCopies)
    step.session.report.warnHere(
        "probe limit",
        fmt::format("only the first {} storage resources of a dispatch, and {} MiB of a buffer, are compared",
                    kMostCopies, kMostBytes >> 20));
  copies.resize(std::min(copies.size(), kMostCopies));
  return copies;
}

}  // namespace vkreel::diff::probe
