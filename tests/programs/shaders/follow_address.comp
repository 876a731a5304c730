#version 460
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference_uvec2 : require

layout(local_size_x = 64) in;
layout(buffer_reference, buffer_reference_align = 4) buffer Words { uint words[]; };
layout(buffer_reference, buffer_reference_align = 8) readonly buffer Table { uvec2 source; };
// With `isIndirect`, the source's address is read from the table, where `key` has flipped some of its bits.
layout(push_constant) uniform Addresses {
  Words destination;
  Words source;
  Table table;
  uint isIndirect;
  uint key;
};

void main() {
  uint i = gl_GlobalInvocationID.x;
  Words from = source;
  if (isIndirect != 0) from = Words(table.source ^ key);
  destination.words[i] = from.words[i] + i;
}
