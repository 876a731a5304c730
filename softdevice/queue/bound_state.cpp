#include "softdevice/queue/bound_state.h"

#include "softdevice/common/error.h"

namespace vkreel::soft {
namespace {

BoundResource findDescriptors(const BoundSet& bound, uint32_t number, Arena& arena) {
  const SetLayout::Binding* binding = bound.set != nullptr ? bound.set->layout->find(number) : nullptr;
  if (binding == nullptr) return {};
  const Descriptor* descriptors = &bound.set->descriptors[binding->first];
  if (!binding->isDynamic) return {descriptors, binding->count};

  auto* moved = arena.allocate<Descriptor>(binding->count);
  for (uint32_t i = 0; i < binding->count; ++i) {
    const size_t index = binding->firstDynamicOffset + i;
    const uint32_t offset =
        std::min(index < bound.dynamicOffsets.size() ? bound.dynamicOffsets[index] : 0, descriptors[i].sizeToEnd);
    moved[i] = {descriptors[i].data + offset, std::min(descriptors[i].size, descriptors[i].sizeToEnd - offset)};
  }
  return {moved, binding->count};
}

// A uniform buffer that is shorter than its block is copied and made up with zeros, so that the shader need not check.
BoundResource padded(const BoundResource& bound, uint32_t size, Arena& arena) {
  if (bound[0].size >= size) return bound;
  auto* bytes = arena.allocate<uint8_t>(size);
  std::fill(std::copy_n(bound[0].data, bound[0].size, bytes), bytes + size, 0);
  return {arena.copy(Descriptor{bytes, size}), 1};
}

}  // namespace

void BoundState::bind(VkPipelineBindPoint point, Pipeline& pipeline) {
  at(point).pipeline = &pipeline;
  if (point == VK_PIPELINE_BIND_POINT_GRAPHICS)
    dynamic.takeStatic(pipeline.state.dynamic, pipeline.state.dynamicStates);
}

void BoundState::push(uint32_t offset, std::span<const uint8_t> bytes) {
  if (offset + bytes.size() > pushConstants.size())
    unsupported("more than " + std::to_string(pushConstants.size()) + " bytes of push constants");
  std::ranges::copy(bytes, pushConstants.begin() + offset);
}

ShaderBindings BoundState::bindingsFor(const Shader* shader, const DeviceServices& services, Arena& arena) const {
  if (shader == nullptr) return {.services = &services};
  const BindPoint& point = shader->stage == VK_SHADER_STAGE_COMPUTE_BIT ? compute : graphics;
  auto* resources = arena.allocate<BoundResource>(shader->resources.size());
  for (size_t i = 0; i < shader->resources.size(); ++i) {
    const Resource& resource = shader->resources[i];
    const BoundSet bound = resource.set < point.sets.size() ? point.sets[resource.set] : BoundSet();
    resources[i] = padded(findDescriptors(bound, resource.binding, arena), resource.uncheckedBytes, arena);
  }
  return {resources, shader->usesPushConstants ? arena.copy(pushConstants)->data() : nullptr, &services};
}

const VertexStream* BoundState::vertexStreams(Arena& arena) const {
  const GraphicsState& pipeline = graphics.pipeline->state;
  auto* streams = arena.allocate<VertexStream>(pipeline.attributes.size());
  for (size_t location = 0; location < pipeline.attributes.size(); ++location) {
    const auto& [binding, offset, stride] = pipeline.attributes[location];
    const std::span<const uint8_t> buffer = vertexBuffers[binding];
    const size_t firstEnd = size_t{offset} + formatInfo(pipeline.vertex.formats[location]).bytes;
    streams[location] = {};
    if (firstEnd > buffer.size()) continue;
    streams[location] = {buffer.data() + offset,
                         stride == 0 ? UINT32_MAX : static_cast<uint32_t>(buffer.size() - firstEnd) / stride + 1,
                         stride};
  }
  return streams;
}

}  // namespace vkreel::soft
