// Descriptor sets, and update templates, whose data a trace holds as writes.

#include "format/codec/descriptors.h"

#include "replayer/playback/hooks/hooks.h"

namespace vkreel::playback {
namespace {

void allocateSets(Step& step, args::vkAllocateDescriptorSets& a) {
  step.translate();
  step.execute(handleValue(a.pAllocateInfo->descriptorPool));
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
