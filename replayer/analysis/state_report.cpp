// The reports on a draw's pipeline and on a frame's events.
#include <fmt/format.h>

#include "format/registry/registry.h"
#include "replayer/analysis/reports.h"
#include "replayer/analysis/shader_text.h"
#include "replayer/text/text.h"

namespace vkreel::analysis {
namespace {

constexpr const char* kKinds[] = {"frame", "submit", "commandBuffer", "label",  "pass",
                                  "draw",  "action", "call",          "present"};

void writeProperties(ValueWriter& out, std::span<const Property> properties) {
  out.list([&] {
    for (const Property& property : properties) property.write(out);
  });
}

void writeResources(ValueWriter& out, std::span<const BoundResource> resources) {
  out.list([&] {
    for (const BoundResource& resource : resources) {
      out.object([&] {
        out.key("place").text(resource.place);
        out.key("name").text(resource.name);
        out.key("kind").text(resource.kind);
        out.key("description").text(resource.description);
        if (resource.image) out.key("image").object([&] { writeImage(out, *resource.image); });
        if (resource.buffer) {
          out.key("buffer").object([&] {
            out.key("object").text(resource.buffer->object);
            out.key("offset").number(resource.buffer->offset);
            out.key("size").number(resource.buffer->bytes.size());
          });
        }
        writeProperties(out.key("members"), resource.members);
      });
    }
  });
}

void addProperties(std::string& text, size_t depth, std::span<const Property> properties) {
  for (const Property& property : properties) {
    const std::string value = property.valueText();
    addLine(text, depth,
            property.name + (property.type.empty() ? "" : " (" + property.type + ")") +
                (value.empty() ? "" : ": " + value));
    addProperties(text, depth + 1, property.members);
  }
}

void addResources(std::string& text, std::span<const BoundResource> resources) {
  for (const BoundResource& resource : resources) {
    addLine(text, 1, fmt::format("{}, {} {}: {}", resource.place, resource.kind, resource.name, resource.description));
    addProperties(text, 2, resource.members);
  }
}

}  // namespace

void writeImage(ValueWriter& out, const NamedImage& named) {
  out.key("role").text(named.role);
  out.key("object").text(named.object);
  out.key("format").name(vkreel::nameOf(named.image.format));
  out.key("width").number(named.image.extent.width);
  out.key("height").number(named.image.extent.height);
  out.key("depth").number(named.image.extent.depth);
  out.key("layers").number(named.image.layers);
  out.key("levels").number(named.image.levels);
  out.key("samples").number(named.image.samples);
}

void writePipeline(ValueWriter& out, const PipelineView& pipeline) {
  writeProperties(out.key("state"), pipeline.state);
  writeResources(out.key("inputs"), pipeline.inputs);
  out.key("shaders").list([&] {
    for (const ShaderView& view : pipeline.shaders) {
      out.object([&] {
        out.key("stage").text(view.stage);
        out.key("entryPoint").text(view.shader.entryPoint);
        writeProperties(out.key("specialization"), view.specialization);
        writeProperties(out.key("pushConstants"), view.pushConstants);
        writeResources(out.key("resources"), view.resources);
        out.key("spirv").text(disassemble(view.shader.spirv));
        out.key("glsl").text(toGlsl(view.shader));
      });
    }
  });
}

std::string pipelineText(const PipelineView& pipeline) {
  std::string text;
  addProperties(text, 0, pipeline.state);
  if (!pipeline.inputs.empty()) addLine(text, 0, "Vertex input");
  addResources(text, pipeline.inputs);
  for (const ShaderView& view : pipeline.shaders) {
    addLine(text, 0, fmt::format("The {} shader, {}", view.stage, view.shader.entryPoint));
    if (!view.specialization.empty())
      addProperties(text, 1, std::array{Property{.name = "specialization", .members = view.specialization}});
    if (!view.pushConstants.empty())
      addProperties(text, 1, std::array{Property{.name = "push constants", .members = view.pushConstants}});
    addResources(text, view.resources);
  }
  return text;
}

// As a list in which a parent comes before its children, since a trace can nest labels without end.
void writeEvents(ValueWriter& out, const Frame& frame) {
  out.key("events").list([&] {
    for (const Node& node : frame.nodes) {
      out.object([&] {
        out.key("kind").name(kKinds[node.kind]);
        node.parent == kNone ? out.key("parent").null() : out.key("parent").number(node.parent);
        out.key("title").text(node.title);
        out.key("detail").text(node.detail);
        if (node.call != 0) out.key("call").number(node.call);
        if (node.draw != 0) out.key("draw").number(node.draw);
      });
    }
  });
}

std::string eventsText(const Frame& frame) {
  std::string text;
  std::vector<size_t> depths;
  for (const Node& node : frame.nodes) {
    depths.push_back(node.parent == kNone ? 0 : depths[node.parent] + 1);
    if (node.kind == Node::kCall) continue;
    addLine(text, depths.back(),
            (node.draw != 0 ? fmt::format("{}. ", node.draw) : "") + node.title +
                (node.detail.empty() ? "" : ": " + node.detail));
  }
  return text;
}

}  // namespace vkreel::analysis
