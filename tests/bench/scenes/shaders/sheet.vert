#version 460
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

layout(location = 0) in vec2 place;
layout(location = 0) out vec4 color;

void main() {
  gl_Position = onSheet(place);
  color = sheetColor(place);
}
