#version 460
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

layout(quads) in;
layout(location = 0) in vec2 corner[];
layout(location = 0) out vec4 color;

void main() {
  const vec2 place = (corner[0] + gl_TessCoord.xy) / vec2(32, 18);
  gl_Position = onSheet(place);
  color = sheetColor(place);
}
