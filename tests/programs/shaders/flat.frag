#version 460

layout(constant_id = 0) const uint inversion = 0;
layout(location = 0) flat in uint color;
layout(location = 0) out vec4 pixel;

void main() { pixel = unpackUnorm4x8(color ^ inversion).bgra; }
