#version 460
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

// Blurs the texels over 5 x 5 pixels, through shared memory, as a game's post-processing does.
layout(local_size_x = 16, local_size_y = 16) in;
layout(binding = 1) readonly buffer Source { uint texels[]; };
layout(binding = 2) writeonly buffer Destination { uint pixels[]; };

const uint kSide = 20;
shared vec4 neighbours[kSide * kSide];

void main() {
  for (uint i = gl_LocalInvocationIndex; i < kSide * kSide; i += 256) {
    const uvec2 place = (gl_WorkGroupID.xy * 16 + uvec2(i % kSide, i / kSide)) % 1024;
    neighbours[i] = unpackUnorm4x8(texels[place.y * 1024 + place.x]);
  }
  barrier();
  vec4 sum = vec4(0);
  for (uint y = 0; y < 5; ++y) {
    for (uint x = 0; x < 5; ++x) sum += neighbours[(gl_LocalInvocationID.y + y) * kSide + gl_LocalInvocationID.x + x];
  }
  pixels[gl_GlobalInvocationID.y * uint(kExtent.x) + gl_GlobalInvocationID.x] = packUnorm4x8(sqrt(sum / 25));
}
