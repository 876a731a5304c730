#version 460
#extension GL_GOOGLE_include_directive : require
#include "cell.glsl"

layout(location = 0) flat out uint color;

void main() {
  uint cell = brush.firstCell + gl_VertexIndex / 6;
  gl_Position = cellCorner(cell, gl_VertexIndex % 6);
  color = shade(cell);
}
