#version 450
// Copies texels between an image with one sample and one sample of another. It is compiled for each kind of texel,
// with and without MULTISAMPLED_SOURCE.
#extension GL_EXT_samplerless_texture_functions : require

#if defined(UINT) || defined(STENCIL)
#define TYPED(name) u##name
#elif defined(SINT)
#define TYPED(name) i##name
#else
#define TYPED(name) name
#endif

#ifdef MULTISAMPLED_SOURCE
layout(binding = 0) uniform TYPED(texture2DMS) source;
#else
layout(binding = 0) uniform TYPED(texture2D) source;
#endif

layout(push_constant) uniform Constants {
  int rowShift;
  int sourceSample;  // 0, which is also the mip level, for a source with one sample
  uint stencilBits;  // a fragment is kept if its texel has all of them
};

#if !defined(DEPTH) && !defined(STENCIL)
layout(location = 0) out TYPED(vec4) color;
#endif

void main() {
  TYPED(vec4) texel = texelFetch(source, ivec2(gl_FragCoord.xy) + ivec2(0, rowShift), sourceSample);
#if defined(DEPTH)
  gl_FragDepth = texel.x;
#elif defined(STENCIL)
  if ((texel.x & stencilBits) != stencilBits) discard;
#else
  color = texel;
#endif
}
