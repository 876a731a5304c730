// The limits that size arrays inside the driver. api/properties.cpp reports them, along with all the others.
#pragma once

#include <cstdint>

namespace vkreel::soft {

inline constexpr uint32_t kMaxImageExtent = 16384;
inline constexpr uint32_t kMaxImageLayers = 2048;
inline constexpr uint32_t kMaxSamples = 4;
inline constexpr uint32_t kMaxColorAttachments = 8;
inline constexpr uint32_t kMaxVertexBindings = 32;
inline constexpr uint32_t kMaxLocations = 32;
inline constexpr uint32_t kMaxClipAndCullDistances = 8;
inline constexpr uint32_t kMaxDescriptorSets = 8;
inline constexpr uint32_t kManyDescriptors = 1 << 20;  // nothing depends on it
inline constexpr uint32_t kMaxPushConstantBytes = 256;
inline constexpr uint32_t kMaxUniformBufferBytes = 65536;
inline constexpr uint32_t kMaxSharedBytes = 32768;
inline constexpr uint32_t kMaxWorkgroupInvocations = 1024;
inline constexpr uint32_t kMaxWorkgroupCount = 65535;
inline constexpr uint32_t kMaxNesting = 64;  // of secondary command buffers
inline constexpr uint32_t kMaxViews = 8;
inline constexpr uint32_t kMaxViewports = 16;
inline constexpr uint32_t kMaxPatchSize = 32;
inline constexpr uint32_t kMaxTessellationLevel = 64;
inline constexpr uint32_t kMaxGeometryInvocations = 32;
inline constexpr uint32_t kMaxOutputVertices = 256;  // of a geometry or mesh shader
inline constexpr uint32_t kMaxOutputPrimitives = 256;
inline constexpr uint32_t kMaxTaskPayloadBytes = 16384;
inline constexpr uint32_t kMaxMeshWorkgroups = 1 << 22;
inline constexpr uint32_t kMaxClustersPerWorkgroup = 65536;
inline constexpr uint32_t kMaxStreams = 4;
inline constexpr uint32_t kMaxFeedbackBuffers = 4;
inline constexpr int kSubgroupSize = 4;  // divides every lane count, so it need not follow the CPU
inline constexpr int kSubpixelBits = 8;
inline constexpr float kMaxPointSize = 256;
inline constexpr float kMaxLineWidth = 256;
inline constexpr float kMaxAnisotropy = 16;
inline constexpr float kMaxLodBias = 16;
inline constexpr uint32_t kMemoryAlignment = 64;

}  // namespace vkreel::soft
