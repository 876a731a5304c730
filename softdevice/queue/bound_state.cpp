#include "softdevice/queue/bound_state.h"

#include "softdevice/common/error.h"

namespace vkreel::soft {
namespace {

BoundResource findDescriptors(const BindPoint& point, const Resource& resource, Arena& arena) {
  const BoundSet bound = resource.set < point.sets.size() ? point.sets[resource.set] : BoundSet();
  const DescriptorSet* set = bound.isPushed ? &point.pushed : bound.set;
  const SetLayout::Binding* binding = set != nullptr ? set->layout->find(resource.binding) : nullptr;
  // The last binding may have been given fewer descriptors than its layout allows.
  if (binding == nullptr || binding->first >= set->descriptors.size()) return {};
  const uint32_t count = std::min<uint32_t>(binding->count, set->descriptors.size() - binding->first);
  const Descriptor* descriptors = &set->descriptors[binding->first];
  if (!binding->isDynamic && !bound.isPushed) return {descriptors, count};

  auto* copies = arena.allocate<Descriptor>(count);
  std::copy_n(descriptors, count, copies);
  for (uint32_t i = 0; binding->isDynamic && i < count; ++i) {
    const size_t index = binding->firstDynamicOffset + i;
    const uint32_t offset =
        std::min(index < bound.dynamicOffsets.size() ? bound.dynamicOffsets[index] : 0, descriptors[i].sizeToEnd);
    copies[i].data += offset;
    copies[i].size = std::min(descriptors[i].size, descriptors[i].sizeToEnd - offset);
  }
  return {copies, count};
}

// A uniform buffer that is shorter than its block is copied and made up with zeros, so that the shader need not check.
BoundResource padded(const BoundResource& bound, uint32_t size, Arena& arena) {
  if (bound[0].size >= size) return bound;
  auto* bytes = arena.allocate<uint8_t>(size);
  std::fill(std::copy_n(bound[0].data, bound[0].size, bytes), bytes + size, 0);
  return {arena.copy(Descriptor{bytes, size}), 1};
}

}  // namespace

IndexStream indexStream(std::span<const uint8_t> bytes, VkIndexType type) {
  const uint32_t indexBytes = type == VK_INDEX_TYPE_UINT8 ? 1 : 2U << (type == VK_INDEX_TYPE_UINT32);
  return {bytes.data(), bytes.size() / indexBytes, indexBytes};
}

// What an earlier command pushed stays, if its layout was of the same size.
void BindPoint::push(uint32_t number, const PushedDescriptors& descriptors) {
  sets.at(number) = {.isPushed = true};
  DescriptorSet next(descriptors.layout);
  if (next.descriptors.size() == pushed.descriptors.size()) next.descriptors = pushed.descriptors;
  for (const auto& [index, descriptor] : descriptors.updates) next.replace(index, descriptor);
  pushed = std::move(next);
}

void BoundState::bind(const Pipeline& bound) {
  if (bound.stages[kComputeStage]) {
    stages[kComputeStage] = bound.stages[kComputeStage].get();
    return;
  }
  for (uint32_t i = 0; i < kStageCount; ++i) {
    if (i != kComputeStage) stages[i] = bound.stages[i].get();
  }
  pipeline = &bound;
  linkage = bound.linkage ? &*bound.linkage : nullptr;
  bound.state.copyStaticTo(fixed);
}

void BoundState::bind(StageIndex index, ShaderObject* shader) {
  stages[index] = shader != nullptr ? &shader->stage : nullptr;
  if (index == kComputeStage) return;
  pipeline = nullptr;
  linkage = nullptr;
  fixed.minSampleShading = 0;  // which no command can set
}

void BoundState::push(uint32_t offset, std::span<const uint8_t> bytes) {
  if (offset + bytes.size() > pushConstants.size())
    unsupported("more than " + std::to_string(pushConstants.size()) + " bytes of push constants");
  std::copy_n(bytes.data(), bytes.size(), pushConstants.data() + offset);
}

ShaderBindings BoundState::bindingsFor(const Shader* shader, const DeviceServices& services, Arena& arena) const {
  if (shader == nullptr) return {.services = &services};
  const BindPoint& point = shader->stage == VK_SHADER_STAGE_COMPUTE_BIT ? compute : graphics;
  auto* resources = arena.allocate<BoundResource>(shader->resources.size());
  for (size_t i = 0; i < shader->resources.size(); ++i) {
    resources[i] =
        padded(findDescriptors(point, shader->resources[i], arena), shader->resources[i].uncheckedBytes, arena);
  }
  auto* pushed = arena.allocate<uint8_t>(shader->pushConstantBytes);
  std::copy_n(pushConstants.begin(), shader->pushConstantBytes, pushed);
  return {resources, pushed, &services};
}

uint64_t BoundState::valuesHeld(uint32_t location) const {
  const auto& [format, binding, offset] = fixed.vertexInput.attributes[location];
  const uint64_t firstEnd = uint64_t{offset} + formatInfo(format).bytes;
  const uint64_t size = vertexBuffers[binding].size();
  if (firstEnd > size) return 0;
  return fixed.strides[binding] == 0 ? UINT64_MAX : (size - firstEnd) / fixed.strides[binding] + 1;
}

const VertexStream* BoundState::vertexStreams(uint32_t locations, Arena& arena) const {
  auto* streams = arena.allocate<VertexStream>(std::bit_width(locations));
  for (; locations != 0; locations &= locations - 1) {
    const int location = std::countr_zero(locations);
    const auto& [format, binding, offset] = fixed.vertexInput.attributes[location];
    const auto held = static_cast<uint32_t>(std::min<uint64_t>(valuesHeld(location), UINT32_MAX));
    streams[location] = {};
    if (held == 0) continue;
    streams[location] = {vertexBuffers[binding].data() + offset, held, fixed.strides[binding],
                         fixed.vertexInput.bindings[binding].divisor};
  }
  return streams;
}

std::span<const Viewport> BoundState::viewports(const Rect& renderArea, Arena& arena) const {
  const uint32_t count = std::clamp(fixed.viewportCount, 1U, kMaxViewports);
  auto* result = arena.allocate<Viewport>(count);
  for (uint32_t i = 0; i < count; ++i) {
    const VkViewport& transform = fixed.viewports[i];
    result[i] = {transform, Rect::from(fixed.scissors[i]) & renderArea};
    if (!fixed.depthClampEnable) continue;
    // Adding 0 turns -0 into 0, since depths compare as integers.
    result[i].depthRange[0] = std::min(transform.minDepth, transform.maxDepth) + 0.0F;
    result[i].depthRange[1] = std::max(transform.minDepth, transform.maxDepth) + 0.0F;
  }
  return {result, count};
}

}  // namespace vkreel::soft
