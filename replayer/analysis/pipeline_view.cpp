#include "replayer/analysis/pipeline_view.h"

#include <fmt/format.h>

#include <algorithm>

#include "format/registry/registry.h"
#include "replayer/analysis/objects.h"
#include "replayer/text/text.h"

namespace vkreel::analysis {
namespace {

constexpr uint32_t kMaxDescriptors = 1024;  // of an array of descriptors, not counting empty ones

const char* stageName(VkShaderStageFlagBits stage) {
  constexpr const char* kNames[] = {
      "vertex", "tessellation control", "tessellation evaluation", "geometry", "fragment", "compute", "task", "mesh"};
  const size_t bit = std::countr_zero(static_cast<uint32_t>(stage));
  return bit < std::size(kNames) ? kNames[bit] : "cluster culling";
}

std::vector<Property> groupFields(std::span<const observer::StateField> fields) {
  std::vector<Property> groups;
  for (const observer::StateField& field : fields) {
    if (groups.empty() || groups.back().name != field.group) groups.push_back({field.group});
    groups.back().members.push_back(toProperty(field));
  }
  return groups;
}

struct Describer {
  void setBuffer(BoundResource& resource, observer::Bytes bytes) const {
    if (bytes.empty()) {
      resource.description = "nothing is bound";
      return;
    }
    const NamedBuffer& buffer =
        resource.buffer.emplace(NamedBuffer{objects.labelAt(VK_OBJECT_TYPE_BUFFER, bytes.data()),
                                            objects.offsetAt(VK_OBJECT_TYPE_BUFFER, bytes.data()), bytes});
    // An inline block, or a buffer that the device padded because it is shorter than the shader's block.
    resource.description = buffer.object.empty()
                               ? sizeText(bytes.size()) + " of the draw's own"
                               : fmt::format("{}, {} from {}", buffer.object, sizeText(bytes.size()), buffer.offset);
  }

  std::vector<BoundResource> inputs(const observer::DrawState& state) const {
    std::vector<BoundResource> all;
    if (state.indexBytes != 0)
      setBuffer(all.emplace_back("indices", fmt::format("uint{}", 8 * state.indexBytes), "index buffer"),
                state.indices);
    for (const observer::VertexAttribute& attribute : state.attributes) {
      const std::string place = fmt::format("binding {}", attribute.binding);
      auto binding = std::ranges::find(all, place, &BoundResource::place);
      if (binding == all.end()) {
        std::string rate = fmt::format("stride {}", attribute.stride);
        if (attribute.divisor) rate += fmt::format(", per instance, divisor {}", *attribute.divisor);
        binding = all.insert(all.end(), {place, rate, "vertex buffer"});
        setBuffer(*binding, attribute.buffer);
      }
      binding->members.push_back({fmt::format("location {}", attribute.location), vkreel::nameOf(attribute.format),
                                  fmt::format("at offset {}", attribute.offset)});
    }
    return all;
  }

  void fill(BoundResource& resource, const observer::Descriptor& descriptor) const {
    for (const observer::StateField& field : descriptor.sampler) resource.members.push_back(toProperty(field));
    if (descriptor.image.exists()) {
      const VkObjectType type = resource.kind == "texel buffer" ? VK_OBJECT_TYPE_BUFFER : VK_OBJECT_TYPE_IMAGE;
      const std::string object = objects.labelAt(type, descriptor.image.address);
      resource.image = NamedImage{resource.name, object, instant.device, descriptor.image};
      resource.description = fmt::format("{}, {}", object, imageText(descriptor.image));
    } else if (descriptor.sampler.empty() || resource.kind != "sampler") {
      setBuffer(resource, descriptor.buffer);
    }
  }

  void addBinding(ShaderView& view, const Reflection& reflection, size_t index) const {
    const observer::Binding& binding = view.shader.bindings[index];
    const ResourceInfo info = reflection.resource(binding.variable);
    const std::string name = info.name.empty() ? fmt::format("binding {}", binding.binding) : info.name;
    const std::string place = fmt::format("set {}, binding {}", binding.set, binding.binding);
    for (uint32_t element = 0, shown = 0; element < binding.count; ++element) {
      const observer::Descriptor descriptor = device.descriptor(instant.event, view.shader.stage, index, element);
      const bool isEmpty = descriptor.buffer.empty() && !descriptor.image.exists() && descriptor.sampler.empty();
      if (isEmpty && element > 0) continue;
      if (shown++ == kMaxDescriptors) {
        view.resources.push_back(
            {place, name, info.kind, fmt::format("elements {} to {} are not listed", element, binding.count - 1)});
        return;
      }
      BoundResource& resource = view.resources.emplace_back(
          place, binding.count > 1 ? fmt::format("{}[{}]", name, element) : name, info.kind);
      fill(resource, descriptor);
      if (resource.buffer) resource.members = reflection.decodeBlock(binding.variable, descriptor.buffer);
    }
  }

  Instant instant;
  const observer::Device& device;
  const Objects& objects;
};

}  // namespace

PipelineView describePipeline(Instant instant, const observer::Device& device, const Objects& objects,
                              const Reflections& reflect) {
  const observer::DrawState state = device.state(instant.event);
  const Describer describer = {instant, device, objects};
  PipelineView pipeline = {groupFields(state.fields), describer.inputs(state)};
  for (const observer::BoundShader& shader : state.shaders) {
    const Reflection& reflection = reflect(shader);
    ShaderView view = {stageName(shader.stage), shader,
                       std::make_shared<std::vector<uint32_t>>(shader.spirv.begin(), shader.spirv.end()),
                       reflection.specializationConstants(), reflection.decodePushConstants(state.pushConstants)};
    view.shader.spirv = *view.words;
    for (size_t i = 0; i < shader.bindings.size(); ++i) describer.addBinding(view, reflection, i);
    pipeline.shaders.push_back(std::move(view));
  }
  return pipeline;
}

std::string imageText(const observer::Image& image) {
  std::string text = fmt::format("{} x {}", image.extent.width, image.extent.height);
  if (image.extent.depth > 1) text += fmt::format(" x {}", image.extent.depth);
  for (const auto& [count, noun] :
       {std::pair(image.layers, "layer"), {image.levels, "level"}, {image.samples, "sample"}}) {
    if (count > 1) text += ", " + countText(count, noun);
  }
  return text + ", " + vkreel::nameOf(image.format);
}

}  // namespace vkreel::analysis
