#version 460
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

// Each of 32 x 18 patches becomes 512 triangles.
layout(vertices = 4) out;
layout(location = 0) in vec2 given[];
layout(location = 0) out vec2 corner[];

void main() {
  corner[gl_InvocationID] = given[gl_InvocationID];
  gl_TessLevelOuter[0] = gl_TessLevelOuter[1] = gl_TessLevelOuter[2] = gl_TessLevelOuter[3] = 16;
  gl_TessLevelInner[0] = gl_TessLevelInner[1] = 16;
}
