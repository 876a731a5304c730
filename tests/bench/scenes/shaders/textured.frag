#version 460
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

layout(binding = 0) uniform sampler2D image;
layout(location = 0) in vec4 place;
layout(location = 0) out vec4 result;

void main() { result = texture(image, place.xy); }
