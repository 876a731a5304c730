#version 460
// The device's half of framework/scrambler.h.

layout(local_size_x = 64) in;
layout(binding = 0) buffer Target { uint words[]; };
layout(push_constant) uniform Selection { uint first, stride, count, key; };

void main() {
  uint i = gl_GlobalInvocationID.x;
  if (i < count) words[first + i * stride] = (words[first + i * stride] ^ key) * 0x01000193u + i;
}
