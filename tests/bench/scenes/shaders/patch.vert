#version 460
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

layout(location = 0) out vec2 corner;

void main() { corner = vec2(gl_VertexIndex % 32, gl_VertexIndex / 32); }
