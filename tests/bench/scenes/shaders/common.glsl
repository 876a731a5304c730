// The push constants of every shader: `index` counts draws.
layout(push_constant) uniform Constants { uint index; };

const vec2 kExtent = vec2(1280, 720);

// Four numbers from 0 to 1, which are the same on every driver.
vec4 random(uint seed) {
  seed = (seed + 1) * 0x9e3779b1u;
  seed = (seed ^ (seed >> 15)) * 0x85ebca6bu;
  return unpackUnorm4x8(seed ^ (seed >> 13));
}

// A sheet of low hills that nearly fills the picture, for a place from (0, 0) to (1, 1).
vec4 onSheet(vec2 place) {
  return vec4((place * 2 - 1) * 0.97 + 0.01 * sin(place.yx * 20), 0.5, 1);
}

vec4 sheetColor(vec2 place) { return vec4(place, 0.5 + 0.5 * sin(place.x * 40) * sin(place.y * 25), 1); }
