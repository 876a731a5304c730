// Vertex input and the vertex shader, as one routine.
#pragma once

#include "softdevice/geometry/vertex_layout.h"
#include "softdevice/shader/bindings.h"

namespace vkreel::soft {

// What the routine is specialised on.
struct VertexState {
  VkFormat formats[kMaxLocations] = {};
  uint32_t perInstance = 0;  // a bit for each location
  uint32_t divided = 0;      // likewise, for a divisor other than 1
  uint32_t onlyFetches = 0;  // and stores the shader's inputs in place of its outputs
  VertexLayout layout;
};

// One attribute in its buffer. Elements from `count` on read zero.
struct VertexStream {
  const uint8_t* data = nullptr;
  uint32_t count = 0;
  uint32_t stride = 0;
  uint32_t divisor = 1;
};

// The routine's first argument: what holds for a whole draw.
struct VertexConstants {
  ShaderBindings bindings;
  const VertexStream* streams = nullptr;  // by location
  int32_t baseVertex = 0;
  uint32_t baseInstance = 0;
  uint32_t drawIndex = 0;
  uint32_t viewIndex = 0;
};

// Its second argument. Each array has room for a whole number of groups. Instances share vectors like other vertices.
struct VertexBatch {
  const uint32_t* vertexIndices = nullptr;
  const uint32_t* instanceIndices = nullptr;
  float* output = nullptr;
  uint32_t count = 0;
};

void emitVertexRoutine(const Shader* shader, const VertexState& state, std::span<const ImageState> images);

}  // namespace vkreel::soft
