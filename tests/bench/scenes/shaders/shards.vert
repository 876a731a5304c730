#version 460
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

// Triangles of about 2,000 pixels, scattered in depth.
layout(location = 0) out vec4 color;

void main() {
  const vec4 shard = random(gl_VertexIndex / 3);
  const vec2 offset = (random(gl_VertexIndex + 100000).xy - 0.5) * 160;
  gl_Position = vec4((shard.xy * kExtent + offset) / kExtent * 2 - 1, (gl_VertexIndex / 3 * 37 % 4096) / 4096.0, 1);
  color = random(gl_VertexIndex);
}
