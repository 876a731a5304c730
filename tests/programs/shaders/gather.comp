#version 460
// The device's half of scenarios/gatherer.h. The factors differ, so that swapped descriptors change the sum.

layout(local_size_x = 64) in;
layout(binding = 0) writeonly buffer Sheet { uint sheet[]; };
layout(binding = 1) readonly buffer Input { uint words[]; } inputs[2];
layout(binding = 2) uniform usampler2D combined;
layout(binding = 3) uniform utexture2D separate;
layout(binding = 4) uniform sampler repeating;
layout(binding = 5) uniform usamplerBuffer texels;
layout(binding = 6) uniform Block { uvec4 block; };

void main() {
  uint i = gl_GlobalInvocationID.x;
  // One repetition to the right, where only a repeating sampler finds word i.
  vec2 place = (vec2(i % 64, i / 64) + 0.5) / 64.0 + vec2(1.0, 0.0);
  sheet[i] = inputs[0].words[i] + 3 * inputs[1].words[i] + 5 * textureLod(combined, place, 0.0).r +
             7 * textureLod(usampler2D(separate, repeating), place, 0.0).r + 9 * texelFetch(texels, int(i)).r +
             block[i % 4];
}
