#version 460
#extension GL_GOOGLE_include_directive : require
#include "cell.glsl"

layout(location = 0) flat out uint color;

// No edge passes through a pixel's centre, so coverage does not depend on a tie rule.
void main() {
  const vec2 corners[3] = {{8, 8}, {56, 8}, {8, 32}};
  gl_Position = atPixel(corners[gl_VertexIndex]);
  color = brush.color;
}
