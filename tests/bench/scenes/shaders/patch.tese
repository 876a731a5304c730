#version 460
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

layout(quads) in;
layout(location = 0) in vec2 corner[];
layout(location = 0) out vec4 color;

void main() {
  const vec2 place =
      mix(mix(corner[0], corner[1], gl_TessCoord.x), mix(corner[2], corner[3], gl_TessCoord.x), gl_TessCoord.y);
  gl_Position = onSheet(place);
  color = sheetColor(place);
}
