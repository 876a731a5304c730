#version 460
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

// Two triangles over the whole picture. Layers lie at scattered depths.
layout(location = 0) out vec4 color;

void main() {
  const vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
  gl_Position = vec4(corner * 2 - 1, (index * 7 + 11) % 16 / 16.0, 1);
  color = vec4(mix(random(index).rgb, vec3(corner, 0), 0.5), 0.25);
}
