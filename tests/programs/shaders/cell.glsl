// The device's half of framework/canvas.h.

layout(push_constant) uniform Brush {
  uint firstCell;
  uint color;
} brush;

uint shade(uint place) { return brush.color + place * 0x030507u; }

vec4 atPixel(vec2 pixel) { return vec4(pixel / 32.0 - 1.0, 0.0, 1.0); }

// Corners 0 to 5 make the two triangles of a cell.
vec4 cellCorner(uint cell, uint corner) {
  const uvec2 offsets[6] = {{0, 0}, {1, 0}, {0, 1}, {0, 1}, {1, 0}, {1, 1}};
  return atPixel(8.0 * vec2(uvec2(cell % 8, cell / 8) + offsets[corner]));
}
