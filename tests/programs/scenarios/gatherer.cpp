#include "tests/programs/scenarios/gatherer.h"

namespace vkreel::programs {
namespace {

// All inputs are sheets of one buffer of noise.
enum Source : uint32_t { kFirstInput, kSecondInput, kCombinedImage, kSeparateImage, kTexelBuffer, kUniforms, kSources };

Words sourceWords() { return noise(1, kSources * kSheetWords); }

template <class T>
std::span<const std::byte> bytesOf(const T& value) {
  return std::as_bytes(std::span(&value, 1));
}

}  // namespace

Owned<VkBufferView> createTexelView(const Gpu& gpu, VkBuffer buffer, VkDeviceSize offset) {
  return gpu.create(
      vkCreateBufferView, vkDestroyBufferView,
      {VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, nullptr, 0, buffer, VK_FORMAT_R32_UINT, offset, kSheetBytes});
}

Owned<VkSampler> createRepeatingSampler(const Gpu& gpu) {
  return gpu.create(vkCreateSampler, vkDestroySampler,
                    {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO, .addressModeU = VK_SAMPLER_ADDRESS_MODE_REPEAT});
}

Gatherer::Gatherer(const Gpu& gpu, Screen& screen, const Options& options)
    : gpu_(gpu),
      screen_(screen),
      source_(gpu, kDeviceWrites | VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT,
              sourceWords()) {
  createResources();
  constexpr VkShaderStageFlags kStage = VK_SHADER_STAGE_COMPUTE_BIT;
  const VkSampler* immutable = options.immutableSampler ? sampler_.pointer() : nullptr;
  bindings_ = {{kSheet, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, kStage},
               {kInputs, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 2, kStage},
               {kCombined, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1, kStage, immutable},
               {kSeparate, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, 1, kStage},
               {kSampler, VK_DESCRIPTOR_TYPE_SAMPLER, 1, kStage},
               {kTexels, VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, 1, kStage},
               {kBlock, VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, sizeof(descriptors.inlineBlock), kStage}};
  if (options.pushed) bindings_[kBlock] = {kBlock, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, 1, kStage};
  setLayout = createSetLayout(gpu, bindings_, options.pushed ? VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT : 0);
  layout = createPipelineLayout(gpu, {setLayout});
  pipeline = createComputePipeline(gpu, "gather.comp", layout);
  if (!options.pushed) set = std::make_unique<DescriptorSet>(gpu, setLayout, bindings_);
}

void Gatherer::createResources() {
  for (const Source source : {kCombinedImage, kSeparateImage}) {
    const Image& image =
        images_.emplace_back(gpu_, imageInfo(kImageTransfers | VK_IMAGE_USAGE_SAMPLED_BIT, VK_FORMAT_R32_UINT));
    views_.push_back(createView(gpu_, image, VK_FORMAT_R32_UINT));
    run(gpu_, [&](VkCommandBuffer commands) {
      copyBuffer(commands, source_, screen_.sheet(), {.srcOffset = source * kSheetBytes, .size = kSheetBytes});
      barrier(commands);
      copyToImage(commands, screen_.sheet(), image);
    });
  }
  sampler_ = createRepeatingSampler(gpu_);
  texelView_ = createTexelView(gpu_, source_, kTexelBuffer * kSheetBytes);
  const auto part = [&](Source source) { return VkDescriptorBufferInfo{source_, source * kSheetBytes, kSheetBytes}; };
  descriptors = {.sheet = {screen_.sheet(), 0, VK_WHOLE_SIZE},
                 .inputs = {part(kFirstInput), part(kSecondInput)},
                 .combined = {sampler_, views_[0], VK_IMAGE_LAYOUT_GENERAL},
                 .separate = {.imageView = views_[1], .imageLayout = VK_IMAGE_LAYOUT_GENERAL},
                 .sampler = {.sampler = sampler_},
                 .texels = texelView_,
                 .uniformBuffer = part(kUniforms)};
  store(descriptors.inlineBlock, std::span<const uint32_t>(sourceWords()).subspan(kUniforms * kSheetWords, 4));
  inlineWrite_ = {.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK,
                  .dataSize = sizeof(descriptors.inlineBlock),
                  .pData = descriptors.inlineBlock.data()};
}

std::span<const std::byte> Gatherer::descriptorBytes(uint32_t binding, uint32_t element) const {
  const std::array byBinding = {bytesOf(descriptors.sheet),
                                bytesOf(descriptors.inputs.at(element)),
                                bytesOf(descriptors.combined),
                                bytesOf(descriptors.separate),
                                bytesOf(descriptors.sampler),
                                bytesOf(descriptors.texels),
                                set ? bytesOf(descriptors.inlineBlock) : bytesOf(descriptors.uniformBuffer)};
  return byBinding.at(binding);
}

std::vector<VkWriteDescriptorSet> Gatherer::writes() const {
  std::vector<VkWriteDescriptorSet> writes;
  writes.reserve(bindings_.size());
  for (const VkDescriptorSetLayoutBinding& binding : bindings_) {
    writes.push_back({.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                      .dstSet = set ? *set : VkDescriptorSet{},
                      .dstBinding = binding.binding,
                      .descriptorCount = binding.descriptorCount,
                      .descriptorType = binding.descriptorType});
  }
  writes[kSheet].pBufferInfo = &descriptors.sheet;
  writes[kInputs].pBufferInfo = descriptors.inputs.data();
  writes[kCombined].pImageInfo = &descriptors.combined;
  writes[kSeparate].pImageInfo = &descriptors.separate;
  writes[kSampler].pImageInfo = &descriptors.sampler;
  writes[kTexels].pTexelBufferView = &descriptors.texels;
  if (set) {
    writes[kBlock].pNext = &inlineWrite_;
  } else {
    writes[kBlock].pBufferInfo = &descriptors.uniformBuffer;
  }
  return writes;
}

// A null descriptor reads as zero.
Words Gatherer::predictSum() const {
  const std::array<uint32_t, kUniforms> factors = {1, descriptors.inputs[1].buffer != VK_NULL_HANDLE ? 3U : 0U, 5,
                                                   descriptors.separate.imageView != VK_NULL_HANDLE ? 7U : 0U,
                                                   descriptors.texels != VK_NULL_HANDLE ? 9U : 0U};
  const Words source = sourceWords();
  Words sum(kSheetWords);
  for (uint32_t i = 0; i < kSheetWords; ++i) {
    sum[i] = source[kUniforms * kSheetWords + i % 4];
    for (uint32_t input = 0; input < factors.size(); ++input)
      sum[i] += factors[input] * source[input * kSheetWords + i];
  }
  return sum;
}

void Gatherer::present(const Recorder& supply) {
  screen_.present(predictSum(), [&](VkCommandBuffer commands) {
    vkCmdFillBuffer(commands, screen_.sheet(), 0, VK_WHOLE_SIZE, 0);  // an earlier frame may have left the same sum
    barrier(commands);
    supply(commands);
    dispatchSheet(commands, pipeline);
  });
}

void Gatherer::presentSet() {
  present([&](VkCommandBuffer commands) { set->bindForCompute(commands, layout); });
}

void Gatherer::presentWrites(const std::vector<VkWriteDescriptorSet>& writes) {
  const auto count = static_cast<uint32_t>(writes.size());
  if (set) {
    vkUpdateDescriptorSets(gpu_, count, writes.data(), 0, nullptr);
    presentSet();
    return;
  }
  present([&](VkCommandBuffer commands) {
    const auto push = DEVICE_FUNCTION(gpu_, vkCmdPushDescriptorSetKHR);
    push(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, count, writes.data());
  });
}

}  // namespace vkreel::programs
