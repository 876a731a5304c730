#version 460
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

// A floor that fills the picture and recedes towards its top.
layout(location = 0) out vec4 place;

void main() {
  const vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2 - 1;
  const float distance = corner.y < 0 ? 8 : 1;
  gl_Position = vec4(corner, 0.5, 1) * distance;
  place = vec4(mat2(0.8, 0.6, -0.6, 0.8) * vec2(corner.x * distance * 0.4, distance * 0.8) + index * 0.1, 0, 0);
}
