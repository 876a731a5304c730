#version 460
#extension GL_GOOGLE_include_directive : require
#include "cell.glsl"

layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 4) out uint captured;

void main() {
  gl_PointSize = 1.0;
  captured = shade(gl_VertexIndex);
}
