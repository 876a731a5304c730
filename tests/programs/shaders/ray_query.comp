#version 460
#extension GL_EXT_ray_query : require
// Counts the rays that hit nothing.

layout(local_size_x = 64) in;
layout(binding = 0) buffer Target { uint words[]; };
layout(binding = 1) uniform accelerationStructureEXT scene;

void main() {
  rayQueryEXT ray;
  rayQueryInitializeEXT(ray, scene, gl_RayFlagsOpaqueEXT, 0xff, vec3(0), 0.0, vec3(0, 0, 1), 1.0);
  while (rayQueryProceedEXT(ray)) {}
  words[gl_GlobalInvocationID.x] += uint(rayQueryGetIntersectionTypeEXT(ray, true) == gl_RayQueryCommittedIntersectionNoneEXT);
}
