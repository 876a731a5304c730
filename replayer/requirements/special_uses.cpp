// The uses that the generated tables cannot express: those that depend on several members, on a number's meaning, or
// on a shader's code.

#include <algorithm>

#include "format/codec/arena.h"
#include "format/codec/rules.h"
#include "format/codec/scope.h"
#include "format/registry/chain.h"
#include "format/registry/formats.h"
#include "replayer/requirements/spirv.h"
#include "replayer/requirements/survey.h"
#include "replayer/requirements/treatment.h"

namespace vkreel::requirements {
namespace {

constexpr size_t kMaxKinds = 1 << 16;  // of images and buffer formats; only a damaged trace has as many

constexpr Need kWideLines = "wideLines";
constexpr Need kDepthBiasClamp = "depthBiasClamp";
constexpr Need kDepthClip = "depthClipEnable";
constexpr Need kIndependentBlend = "independentBlend";
constexpr Need kNullDescriptor = "nullDescriptor";
constexpr Need kTaskShader = "taskShader";
constexpr Need kDivisor = "vertexAttributeInstanceRateDivisor";
constexpr Need kZeroDivisor = "vertexAttributeInstanceRateZeroDivisor";
constexpr Need kVariableRate = "?variableMultisampleRate";
constexpr Need kForeignQueue = VK_EXT_QUEUE_FAMILY_FOREIGN_EXTENSION_NAME;
constexpr Need kSingles[] = {kWideLines,  kDepthBiasClamp, kDepthClip,   kIndependentBlend, kNullDescriptor,
                             kTaskShader, kDivisor,        kZeroDivisor, kForeignQueue,     kVariableRate.substr(1)};

// By the base-2 logarithm of the samples; and last, for three dimensions.
constexpr Need kResidency[] = {"sparseResidencyImage2D",  "sparseResidency2Samples",  "sparseResidency4Samples",
                               "sparseResidency8Samples", "sparseResidency16Samples", "sparseResidencyImage3D"};

struct DescriptorNeeds {
  Need afterBind;
  Need inArray;  // compilers leave out the capabilities for dynamic indexing
  bool isWritable = false;
};

// By VkDescriptorType.
constexpr DescriptorNeeds kDescriptors[] = {
    {"descriptorBindingSampledImageUpdateAfterBind", "?shaderSampledImageArrayDynamicIndexing"},
    {"descriptorBindingSampledImageUpdateAfterBind", "?shaderSampledImageArrayDynamicIndexing"},
    {"descriptorBindingSampledImageUpdateAfterBind", "?shaderSampledImageArrayDynamicIndexing"},
    {"descriptorBindingStorageImageUpdateAfterBind", "?shaderStorageImageArrayDynamicIndexing", true},
    {"descriptorBindingUniformTexelBufferUpdateAfterBind", ""},
    {"descriptorBindingStorageTexelBufferUpdateAfterBind", "", true},
    {"descriptorBindingUniformBufferUpdateAfterBind", "?shaderUniformBufferArrayDynamicIndexing"},
    {"descriptorBindingStorageBufferUpdateAfterBind", "?shaderStorageBufferArrayDynamicIndexing", true},
    {"", "?shaderUniformBufferArrayDynamicIndexing"},
    {"", "?shaderStorageBufferArrayDynamicIndexing", true},
};
constexpr DescriptorNeeds kInlineBlock = {"descriptorBindingInlineUniformBlockUpdateAfterBind", ""};

// By SPIR-V's minor version.
constexpr Need kSpirvVersions[] = {"",
                                   "VK_VERSION_1_1",
                                   "VK_VERSION_1_1",
                                   "VK_VERSION_1_1",
                                   "VK_VERSION_1_2|VK_KHR_spirv_1_4",
                                   "VK_VERSION_1_2",
                                   "VK_VERSION_1_3"};

class Special {
 public:
  Special(Survey& survey, const Scope& scope) : survey_(survey), scope_(scope) {}

  template <class... T>
  void addIfAnyOf() const {
    std::ignore = ((scope_.is<T>() && (add(scope_.as<T>()), true)) || ...);
  }

 private:
  void need(Need need, bool isUsed = true) const {
    if (isUsed && !need.empty()) survey_.needs.insert(need);
  }

  bool isDynamic(VkDynamicState state) const { return rules::isDynamic(scope_, state); }

  // Capabilities and extensions come first in a module.
  void addSpirv(const void* code) const {
    const std::span words(static_cast<const uint32_t*>(code), Arena::countOf(code) / 4);
    if (words.size() < spirv::kHeaderWords) return;
    need(kSpirvVersions[std::min<size_t>(words[1] >> 8 & 0xff, std::size(kSpirvVersions) - 1)]);
    spirv::forEachInstruction(words, [&](uint32_t op, spirv::Words operands) {
      const bool isExtension = op == spirv::kOpExtension;
      if ((op != spirv::kOpCapability && !isExtension) || operands.empty()) return false;
      const auto* text = reinterpret_cast<const char*>(operands.data());
      const std::string_view extension(text, isExtension ? strnlen(text, operands.size_bytes()) : 0);
      for (const SpirvNeed& row : kSpirvNeeds)
        need(row.need, row.extension == extension && (isExtension || row.capability == operands[0]));
      return true;
    });
  }

  void addDivisor(uint32_t divisor) const { need(divisor == 0 ? kZeroDivisor : kDivisor, divisor != 1); }

  void addBufferFormat(VkFormat format, VkFormatFeatureFlags features) const {
    if (survey_.bufferFormats.size() < kMaxKinds) survey_.bufferFormats.emplace(format, features);
  }

  void add(const VkShaderModuleCreateInfo& info) const { addSpirv(info.pCode); }

  void add(const VkShaderCreateInfoEXT& info) const {
    need(kTaskShader, info.stage == VK_SHADER_STAGE_TASK_BIT_EXT);
    if (info.codeType == VK_SHADER_CODE_TYPE_SPIRV_EXT) return addSpirv(info.pCode);
    survey_.driverData.insert(kBinaryShader);
  }

  void add(const VkCopyMemoryToImageInfo& info) const {
    if (info.flags & VK_HOST_IMAGE_COPY_MEMCPY_EXT) survey_.driverData.insert(kMemcpyData);
  }

  void add(const args::vkCreateDevice& call) const {
    const VkDeviceCreateInfo& info = *call.pCreateInfo;
    const auto* group = findInChain<VkDeviceGroupDeviceCreateInfo>(info.pNext);
    if (group && group->physicalDeviceCount > 1) survey_.refusals.insert(kSeveralGpus);
    for (const VkDeviceQueueCreateInfo& queue : std::span(info.pQueueCreateInfos, info.queueCreateInfoCount)) {
      if (queue.flags & VK_DEVICE_QUEUE_CREATE_PROTECTED_BIT) survey_.refusals.insert(kProtectedQueues);
    }
  }

  void add(const VkBindImageMemorySwapchainInfoKHR& /*info*/) const { survey_.refusals.insert(kSwapchainMemory); }

  void add(const args::vkCreateSwapchainKHR& call) const {
    const VkSwapchainCreateInfoKHR& info = *call.pCreateInfo;
    survey_.formats.insert(info.imageFormat);
    add(imageInfoOf(info));
  }

  void add(VkImageCreateInfo info) const {
    const auto samples = static_cast<uint32_t>(info.samples);
    need(kResidency[info.imageType == VK_IMAGE_TYPE_3D ? 5 : std::min(std::countr_zero(samples), 4)],
         info.flags & VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT);
    if (survey_.images.size() >= kMaxKinds) return;
    info.pNext = info.pQueueFamilyIndices = nullptr;
    const std::array kind = {static_cast<uint32_t>(info.format),
                             static_cast<uint32_t>(info.imageType),
                             static_cast<uint32_t>(info.tiling),
                             samples,
                             info.usage,
                             info.flags};
    VkImageCreateInfo& most = survey_.images.try_emplace(kind, info).first->second;
    most.extent = {std::max(most.extent.width, info.extent.width), std::max(most.extent.height, info.extent.height),
                   std::max(most.extent.depth, info.extent.depth)};
    most.arrayLayers = std::max(most.arrayLayers, info.arrayLayers);
  }

  void add(const VkBufferViewCreateInfo& info) const {
    addBufferFormat(info.format,
                    VK_FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT | VK_FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_BIT);
  }

  void add(const VkVertexInputAttributeDescription& attribute) const {
    addBufferFormat(attribute.format, VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT);
  }
  void add(const VkVertexInputAttributeDescription2EXT& attribute) const {
    addBufferFormat(attribute.format, VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT);
  }
  void add(const VkVertexInputBindingDivisorDescription& binding) const { addDivisor(binding.divisor); }
  void add(const VkVertexInputBindingDescription2EXT& binding) const {
    if (binding.inputRate == VK_VERTEX_INPUT_RATE_INSTANCE) addDivisor(binding.divisor);
  }

  void add(const VkPipelineShaderStageCreateInfo& stage) const {
    need(kTaskShader, stage.stage == VK_SHADER_STAGE_TASK_BIT_EXT);
  }

  void add(const VkPipelineRasterizationStateCreateInfo& state) const {
    need(kWideLines, state.lineWidth != 1 && !isDynamic(VK_DYNAMIC_STATE_LINE_WIDTH));
    need(kDepthBiasClamp,
         state.depthBiasEnable && state.depthBiasClamp != 0 && !isDynamic(VK_DYNAMIC_STATE_DEPTH_BIAS));
    // Without the structure, clipping is off exactly when clamping is on.
    const auto* clip = findInChain<VkPipelineRasterizationDepthClipStateCreateInfoEXT>(state.pNext);
    need(kDepthClip, clip && clip->depthClipEnable == state.depthClampEnable);
  }
  // It matters only in a subpass without attachments.
  void add(const VkGraphicsPipelineCreateInfo& info) const {
    need(kVariableRate, info.pMultisampleState && info.pMultisampleState->rasterizationSamples > 1 &&
                            !info.pColorBlendState && !info.pDepthStencilState);
  }
  void add(const args::vkCmdSetRasterizationSamplesEXT& call) const {
    need(kVariableRate, call.rasterizationSamples > 1);
  }
  void add(const args::vkCmdSetLineWidth& call) const { need(kWideLines, call.lineWidth != 1); }
  void add(const args::vkCmdSetDepthBias& call) const { need(kDepthBiasClamp, call.depthBiasClamp != 0); }

  void add(const VkPipelineColorBlendStateCreateInfo& state) const {
    for (const auto& each : std::span(state.pAttachments, Arena::countOf(state.pAttachments)))
      need(kIndependentBlend, std::memcmp(&each, state.pAttachments, sizeof each) != 0);
  }

  void add(const VkDescriptorSetLayoutCreateInfo& info) const {
    const auto* flags = findInChain<VkDescriptorSetLayoutBindingFlagsCreateInfo>(info.pNext);
    for (uint32_t i = 0; i < info.bindingCount; ++i) {
      const auto type = static_cast<size_t>(info.pBindings[i].descriptorType);
      if (type >= std::size(kDescriptors) && type != VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) continue;
      const DescriptorNeeds& needs = type < std::size(kDescriptors) ? kDescriptors[type] : kInlineBlock;
      need(needs.afterBind, flags && i < Arena::countOf(flags->pBindingFlags) &&
                                (flags->pBindingFlags[i] & VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT));
      need(needs.inArray, info.pBindings[i].descriptorCount > 1);
      need("?vertexPipelineStoresAndAtomics", needs.isWritable);
      need("?fragmentStoresAndAtomics", needs.isWritable);
    }
  }

  template <class Item, class Projection = std::identity>
  void addNulls(const Item* items, Projection handleOf = {}) const {
    need(kNullDescriptor, std::ranges::count(std::span(items, Arena::countOf(items)), nullptr, handleOf) != 0);
  }
  void add(const VkWriteDescriptorSet& write) const {
    if (write.descriptorType != VK_DESCRIPTOR_TYPE_SAMPLER)
      addNulls(write.pImageInfo, &VkDescriptorImageInfo::imageView);
    addNulls(write.pBufferInfo, &VkDescriptorBufferInfo::buffer);
    addNulls(write.pTexelBufferView);
  }
  void add(const args::vkCmdBindVertexBuffers& call) const { addNulls(call.pBuffers); }
  void add(const args::vkCmdBindVertexBuffers2& call) const { addNulls(call.pBuffers); }

  template <class Barrier>
  void add(const Barrier& barrier) const {
    need(kForeignQueue, barrier.srcQueueFamilyIndex == VK_QUEUE_FAMILY_FOREIGN_EXT ||
                            barrier.dstQueueFamilyIndex == VK_QUEUE_FAMILY_FOREIGN_EXT);
  }

  Survey& survey_;
  const Scope& scope_;
};

}  // namespace

void addSpecialUses(Survey& survey, const Scope& scope) {
  Special(survey, scope)
      .addIfAnyOf<VkGraphicsPipelineCreateInfo, args::vkCmdSetRasterizationSamplesEXT, VkShaderModuleCreateInfo,
                  VkShaderCreateInfoEXT, VkCopyMemoryToImageInfo, args::vkCreateDevice,
                  VkBindImageMemorySwapchainInfoKHR, args::vkCreateSwapchainKHR, VkImageCreateInfo,
                  VkBufferViewCreateInfo, VkVertexInputAttributeDescription, VkVertexInputAttributeDescription2EXT,
                  VkVertexInputBindingDivisorDescription, VkVertexInputBindingDescription2EXT,
                  VkPipelineShaderStageCreateInfo, VkPipelineRasterizationStateCreateInfo, args::vkCmdSetLineWidth,
                  args::vkCmdSetDepthBias, VkPipelineColorBlendStateCreateInfo, VkDescriptorSetLayoutCreateInfo,
                  VkWriteDescriptorSet, args::vkCmdBindVertexBuffers, args::vkCmdBindVertexBuffers2,
                  VkImageMemoryBarrier, VkImageMemoryBarrier2, VkBufferMemoryBarrier, VkBufferMemoryBarrier2>();
}

bool isSpecialUse(std::string_view feature) {
  return std::ranges::count(kSingles, feature) + std::ranges::count(kResidency, feature) +
                 std::ranges::count(kDescriptors, feature, &DescriptorNeeds::afterBind) !=
             0 ||
         feature == kInlineBlock.afterBind;
}

}  // namespace vkreel::requirements
