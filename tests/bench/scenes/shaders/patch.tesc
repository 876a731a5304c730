#version 460
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

// Each of 32 x 18 patches becomes 512 triangles.
layout(vertices = 1) out;
layout(location = 0) in vec2 given[];
layout(location = 0) out vec2 corner[];

void main() {
  corner[gl_InvocationID] = given[gl_InvocationID];
  gl_TessLevelOuter = float[](16, 16, 16, 16);
  gl_TessLevelInner = float[](16, 16);
}
