#version 460
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

// Enough arithmetic that a hidden fragment is worth skipping.
layout(location = 0) in vec4 color;
layout(location = 0) out vec4 result;

void main() {
  const vec3 normal = normalize(vec3(sin(gl_FragCoord.xy * 0.05), 2));
  const float facing = max(dot(normal, normalize(vec3(0.3, 0.4, 1))), 0);
  result = vec4(color.rgb * facing + pow(facing, 24) * 0.3, 1);
}
