#version 460
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

// A mesh that is 8 pixels wide, at a place of its own for each draw and instance.
layout(location = 0) in vec2 place;
layout(location = 0) out vec4 color;

void main() {
  const uint number = index + gl_InstanceIndex;
  const vec2 corner = floor(vec2(number % 200, number / 200) * vec2(6.25, 7) + random(number).xy * 3.9);
  gl_Position = vec4((corner + place * 8) / kExtent * 2 - 1, 0.5, 1);
  color = random(number) * (1 - 0.5 * place.x);
}
