#version 460
#extension GL_GOOGLE_include_directive : require
#include "cell.glsl"

layout(location = 0) in uint tint;
layout(location = 0) flat out uint color;

// Vertex n is the sheet's word n.
void main() {
  gl_Position = atPixel(vec2(gl_VertexIndex % 64, gl_VertexIndex / 64) + 0.5);
  gl_PointSize = 1.0;
  color = shade(gl_VertexIndex) + tint;
}
