#version 450
#extension GL_GOOGLE_include_directive : require
// The depth range of each tile, as tiled lighting finds it.
#include "patterns/common.glsl"

layout(local_size_x = 16, local_size_y = 16) in;
layout(binding = 0) readonly buffer Source { uint source[]; };
layout(binding = 1) writeonly buffer Destination { uvec2 destination[]; };

shared uint nearest;
shared uint farthest;

void main() {
    if (gl_LocalInvocationIndex == 0) {
        nearest = ~0u;
        farthest = 0;
    }
    barrier();
    uint depth = source[gl_GlobalInvocationID.y * push.count + gl_GlobalInvocationID.x];
    atomicMin(nearest, depth);
    atomicMax(farthest, depth);
    barrier();
    uint tile = gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x;
    if (gl_LocalInvocationIndex == 0) destination[tile] = uvec2(nearest, farthest);
}
