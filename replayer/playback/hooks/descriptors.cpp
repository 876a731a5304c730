// Descriptor sets, and update templates, whose data a trace holds as writes.

#include "format/codec/descriptors.h"

#include <algorithm>

#include "replayer/playback/hooks/hooks.h"

namespace vkreel::playback {
namespace {

void allocateSets(Step& step, args::vkAllocateDescriptorSets& a) {
  step.translate();
  const VkDescriptorSetAllocateInfo asked = *a.pAllocateInfo;
  const std::vector captured(a.pDescriptorSets, a.pDescriptorSets + asked.descriptorSetCount);
  const auto attempt = [&](VkDescriptorPool pool) {
    writable(a.pAllocateInfo).descriptorPool = pool;
    std::ranges::copy(captured, a.pDescriptorSets);
    return step.executeUnless({VK_ERROR_OUT_OF_POOL_MEMORY, VK_ERROR_FRAGMENTED_POOL},
                              handleValue(asked.descriptorPool));
  };
  if (!attempt(asked.descriptorPool)) step.device->sparePools.allocate(asked, a.pDescriptorSets, attempt);
}

void freeSets(Step& step, args::vkFreeDescriptorSets& a) {
  step.translate();
  step.device->sparePools.free(a.descriptorPool,
                               {const_cast<VkDescriptorSet*>(a.pDescriptorSets), a.descriptorSetCount});
  step.execute();
}

void createTemplate(Step& step, args::vkCreateDescriptorUpdateTemplate& a) {
  step.translate();
  const VkDescriptorUpdateTemplateCreateInfo& info = *a.pCreateInfo;
  const std::span entries(const_cast<VkDescriptorUpdateTemplateEntry*>(info.pDescriptorUpdateEntries),
                          info.descriptorUpdateEntryCount);
  packTemplateEntries(entries);
  step.execute();
  step.device->templates[*a.pDescriptorUpdateTemplate].assign(entries.begin(), entries.end());
}

template <class Update>
void updateWithTemplate(Step& step, Update& update) {
  step.translate();
  Device& device = *step.device;
  const std::span writes(static_cast<const VkWriteDescriptorSet*>(update.pData), Arena::countOf(update.pData));
  update.pData =
      writesAsTemplateData(device.templates.at(update.descriptorUpdateTemplate), writes, device.templateData);
  step.execute();
}

void retire(Step& step, VkObjectType type, uint64_t captured) {
  const HandleTable::Object expired = step.device->handles.retire({type, captured});
  if (expired.handle != 0) step.device->destroy(expired);
}

}  // namespace

void addDescriptorHooks(Hooks& hooks) {
  hooks.on<allocateSets>();
  hooks.on<args::vkResetDescriptorPool, args::vkDestroyDescriptorPool>([](Step& step, auto& a) {
    step.proceed();
    step.device->handles.removeBorrowedFrom(handleValue(a.descriptorPool));
    SparePools& spares = step.device->sparePools;
    as<args::vkResetDescriptorPool>(step) ? spares.reset(a.descriptorPool) : spares.removePool(a.descriptorPool);
  });
  hooks.on<freeSets>();
  hooks.on<args::vkCreateDescriptorPool>([](Step& step, auto& a) {
    step.proceed();
    step.device->sparePools.addPool(*a.pDescriptorPool, a.pCreateInfo->flags);
  });
  hooks.on<args::vkCreateDescriptorSetLayout>([](Step& step, auto& a) {
    step.proceed();
    step.device->sparePools.addLayout(*a.pSetLayout, *a.pCreateInfo);
  });
  hooks.on<args::vkDestroyDescriptorSetLayout>([](Step& step, auto& a) {
    step.proceed();
    step.device->sparePools.removeLayout(a.descriptorSetLayout);
  });
  hooks.on<createTemplate>();
  hooks.on<args::vkUpdateDescriptorSetWithTemplate, args::vkCmdPushDescriptorSetWithTemplate>(
      [](Step& step, auto& a) { updateWithTemplate(step, a); });
  hooks.on<args::vkCmdPushDescriptorSetWithTemplate2>(
      [](Step& step, auto& a) { updateWithTemplate(step, writable(a.pPushDescriptorSetWithTemplateInfo)); });
  hooks.on<args::vkDestroyDescriptorUpdateTemplate>([](Step& step, auto& a) {
    retire(step, VK_OBJECT_TYPE_DESCRIPTOR_UPDATE_TEMPLATE, handleValue(a.descriptorUpdateTemplate));
  });
  hooks.on<args::vkDestroyPipelineLayout>(
      [](Step& step, auto& a) { retire(step, VK_OBJECT_TYPE_PIPELINE_LAYOUT, handleValue(a.pipelineLayout)); });
}

}  // namespace vkreel::playback
