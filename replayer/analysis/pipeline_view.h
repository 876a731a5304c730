// All that was bound for a draw, with its buffers decoded. It is plain data, which any thread may read.
#pragma once

#include "replayer/analysis/draw_details.h"

namespace vkreel::analysis {

class Objects;

struct NamedBuffer {
  std::string object;
  uint64_t offset = 0;    // in that buffer
  observer::Bytes bytes;  // which only Analysis::read() may look at
};

// One descriptor, or a vertex or index buffer.
struct BoundResource {
  std::string place;  // as in "set 0, binding 2"
  std::string name;
  std::string kind;
  std::string description;  // its object, and size or format
  std::optional<NamedBuffer> buffer;
  std::optional<NamedImage> image;
  std::vector<Property> members;  // decoded contents, or the state of a sampler or attributes
};

struct ShaderView {
  std::string stage;  // as in "vertex"
  observer::BoundShader shader;
  std::shared_ptr<const std::vector<uint32_t>> words;  // which shader.spirv points into
  std::vector<Property> specialization;
  std::vector<Property> pushConstants;
  std::vector<BoundResource> resources;
};

struct PipelineView {
  std::vector<Property> state;  // in groups
  std::vector<BoundResource> inputs;
  std::vector<ShaderView> shaders;
};

// Of a draw or a dispatch. The device's memory must be as it was at that instant.
PipelineView describePipeline(Instant instant, const observer::Device& device, const Objects& objects,
                              const Reflections& reflect);

// As in "1280 x 720, VK_FORMAT_B8G8R8A8_UNORM".
std::string imageText(const observer::Image& image);

}  // namespace vkreel::analysis
