#version 460
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

// Each draw is one row of patches: lavapipe 25 draws wrongly when all are in one.
layout(location = 0) out vec2 corner;

void main() {
  const int square = gl_VertexIndex / 4;
  corner = vec2(square + gl_VertexIndex % 2, index + gl_VertexIndex / 2 % 2) / vec2(32, 18);
}
