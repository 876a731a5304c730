// Descriptor updates with ignored garbage, legal nulls and templates.
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/traps.h"
#include "tests/programs/scenarios/gatherer.h"

namespace vkreel::programs {
namespace {

// Runs `scenario` once with a descriptor set and once with push descriptors.
void withSetAndPushed(const std::function<void(const Gpu&, Gatherer&)>& scenario, bool immutableSampler = false) {
  VkPhysicalDeviceMaintenance6Features maintenance6{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_6_FEATURES, nullptr,
                                                    VK_TRUE};
  VkPhysicalDeviceRobustness2FeaturesEXT robustness{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_EXT,
      .pNext = &maintenance6,
      .nullDescriptor = VK_TRUE};
  const Gpu gpu({.extensions = {VK_KHR_PUSH_DESCRIPTOR_EXTENSION_NAME, VK_KHR_MAINTENANCE_6_EXTENSION_NAME,
                                VK_EXT_ROBUSTNESS_2_EXTENSION_NAME},
                 .features = &robustness});
  Screen screen(gpu);
  for (const bool pushed : {false, true}) {
    Gatherer gatherer(gpu, screen, {.pushed = pushed, .immutableSampler = immutableSampler});
    scenario(gpu, gatherer);
  }
}

void unusedWriteArrays(const Gpu&, Gatherer& gatherer) {
  std::vector<VkWriteDescriptorSet> writes = gatherer.writes();
  for (VkWriteDescriptorSet& write : writes) {
    if (write.pImageInfo == nullptr) write.pImageInfo = kGarbage;
    if (write.pBufferInfo == nullptr) write.pBufferInfo = kGarbage;
    if (write.pTexelBufferView == nullptr) write.pTexelBufferView = kGarbage;
  }
  gatherer.presentWrites(writes);
}

void unusedImmutableSamplers(const Gpu& gpu, Gatherer& gatherer) {
  if (gatherer.set) {
    Bindings bindings = gatherer.bindings();
    for (VkDescriptorSetLayoutBinding& binding : bindings) {
      const bool takesSamplers = binding.binding == Gatherer::kCombined || binding.binding == Gatherer::kSampler;
      if (!takesSamplers) binding.pImmutableSamplers = kGarbage;
    }
    gatherer.setLayout = createSetLayout(gpu, bindings);
    gatherer.set = std::make_unique<DescriptorSet>(gpu, gatherer.setLayout, bindings);
  }
  gatherer.presentWrites(gatherer.writes());
}

void spoilIgnoredHandles(Gatherer& gatherer) {
  gatherer.descriptors.combined.sampler = kGarbage;  // the layout has an immutable one
  gatherer.descriptors.separate.sampler = kGarbage;
  gatherer.descriptors.sampler.imageView = kGarbage;
}

void ignoredHandlesInWrites(const Gpu&, Gatherer& gatherer) {
  spoilIgnoredHandles(gatherer);
  std::vector<VkWriteDescriptorSet> writes = gatherer.writes();
  for (VkWriteDescriptorSet& write : writes) {
    if (!gatherer.set) write.dstSet = kGarbage;
  }
  gatherer.presentWrites(writes);
}

void nullDescriptors(const Gpu&, Gatherer& gatherer) {
  gatherer.presentWrites(gatherer.writes());
  gatherer.descriptors.inputs[1] = {.range = VK_WHOLE_SIZE};
  gatherer.descriptors.separate.imageView = VK_NULL_HANDLE;
  gatherer.descriptors.texels = VK_NULL_HANDLE;
  gatherer.presentWrites(gatherer.writes());
}

// The gatherer's descriptors behind a template: in reverse order, with garbage before and between them, and with
// nothing readable after the last.
class Template {
 public:
  Template(const Gpu& gpu, const Gatherer& gatherer, bool hasGarbageHandles) {
    constexpr size_t kStride = 56;
    size_t end = 0;
    for (auto binding = gatherer.bindings().rbegin(); binding != gatherer.bindings().rend(); ++binding) {
      const size_t offset = end + 40;
      const bool isInline = binding->descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
      const uint32_t elements = isInline ? 1 : binding->descriptorCount;
      for (uint32_t i = 0; i < elements; ++i) {
        pieces_.push_back({offset + i * kStride, gatherer.descriptorBytes(binding->binding, i)});
      }
      end = pieces_.back().offset + pieces_.back().bytes.size();
      // An inline block counts bytes and ignores the stride. Two entries share it, so one starts in its middle.
      const uint32_t head = isInline ? kWordBytes : 0;
      if (isInline) entries_.push_back({binding->binding, 0, head, binding->descriptorType, offset, kStride});
      entries_.push_back(
          {binding->binding, head, binding->descriptorCount - head, binding->descriptorType, offset + head, kStride});
    }
    size_ = end;

    VkDescriptorUpdateTemplateCreateInfo info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
                                              .descriptorUpdateEntryCount = static_cast<uint32_t>(entries_.size()),
                                              .pDescriptorUpdateEntries = entries_.data(),
                                              .pipelineBindPoint = VK_PIPELINE_BIND_POINT_COMPUTE};
    if (hasGarbageHandles) {
      info.descriptorSetLayout = kGarbage;
      info.pipelineLayout = kGarbage;
    }
    if (gatherer.set) {
      info.descriptorSetLayout = gatherer.setLayout;
    } else {
      info.templateType = VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS;
      info.pipelineLayout = gatherer.layout;
    }
    template_ = gpu.create(vkCreateDescriptorUpdateTemplate, vkDestroyDescriptorUpdateTemplate, info);
  }

  operator VkDescriptorUpdateTemplate() const { return template_; }

  // The data is unmapped as soon as `use` returns.
  void withData(const std::function<void(const void*)>& use) const {
    const FencedBytes data(size_);
    data.spoil();
    for (const Piece& piece : pieces_) data.put(piece.offset, piece.bytes.data(), piece.bytes.size());
    use(data.data());
  }

 private:
  struct Piece {
    size_t offset;
    std::span<const std::byte> bytes;
  };

  std::vector<Piece> pieces_;
  std::vector<VkDescriptorUpdateTemplateEntry> entries_;
  size_t size_ = 0;
  Owned<VkDescriptorUpdateTemplate> template_;
};

void presentThroughTemplate(const Gpu& gpu, Gatherer& gatherer, bool hasGarbageHandles) {
  const Template update(gpu, gatherer, hasGarbageHandles);
  if (gatherer.set) {
    update.withData([&](const void* data) { vkUpdateDescriptorSetWithTemplate(gpu, *gatherer.set, update, data); });
    gatherer.presentSet();
    return;
  }
  gatherer.present([&](VkCommandBuffer commands) {
    update.withData([&](const void* data) {
      DEVICE_FUNCTION(gpu, vkCmdPushDescriptorSetWithTemplateKHR)(commands, update, gatherer.layout, 0, data);
    });
  });
  gatherer.present([&](VkCommandBuffer commands) {
    update.withData([&](const void* data) {
      const VkPushDescriptorSetWithTemplateInfo info{
          VK_STRUCTURE_TYPE_PUSH_DESCRIPTOR_SET_WITH_TEMPLATE_INFO, nullptr, update, gatherer.layout, 0, data};
      DEVICE_FUNCTION(gpu, vkCmdPushDescriptorSetWithTemplate2KHR)(commands, &info);
    });
  });
}

void templates(const Gpu& gpu, Gatherer& gatherer) { presentThroughTemplate(gpu, gatherer, false); }

void ignoredHandlesInTemplates(const Gpu& gpu, Gatherer& gatherer) {
  spoilIgnoredHandles(gatherer);
  presentThroughTemplate(gpu, gatherer, true);
}

// The driver is likely to give the dead layout's handle to the decoy.
void layoutDestroyedEarly(const Gpu& gpu, Gatherer& gatherer) {
  gatherer.layout = createPipelineLayout(gpu, {gatherer.setLayout});  // a compatible one
  const Owned<VkPipelineLayout> decoy = createPipelineLayout(gpu, {});
  gatherer.presentWrites(gatherer.writes());
}

const Scenarios kDescriptors("parameters",
                             {{"p1_descriptor_write_arrays", [] { withSetAndPushed(unusedWriteArrays); }},
                              {"p1_immutable_sampler_arrays", [] { withSetAndPushed(unusedImmutableSamplers); }},
                              {"p2_descriptor_writes", [] { withSetAndPushed(ignoredHandlesInWrites, true); }},
                              {"p2_templates", [] { withSetAndPushed(ignoredHandlesInTemplates, true); }},
                              {"p3_null_descriptors", [] { withSetAndPushed(nullDescriptors); }},
                              {"p4_templates", [] { withSetAndPushed(templates); }},
                              {"layout_destroyed_early", [] { withSetAndPushed(layoutDestroyedEarly); }}});

}  // namespace
}  // namespace vkreel::programs
