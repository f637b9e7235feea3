#version 450
#extension GL_GOOGLE_include_directive : require
// The square of a matrix, through tiles in shared memory.
#include "patterns/common.glsl"

layout(local_size_x = 16, local_size_y = 16) in;
layout(binding = 0) readonly buffer Source { float source[]; };
layout(binding = 1) writeonly buffer Destination { float destination[]; };

shared float left[16][16];
shared float right[16][16];

void main() {
    uvec2 cell = gl_GlobalInvocationID.xy;
    uvec2 local = gl_LocalInvocationID.xy;
    float sum = 0;
    for (uint start = 0; start < push.count; start += 16) {
        left[local.y][local.x] = source[cell.y * push.count + start + local.x];
        right[local.y][local.x] = source[(start + local.y) * push.count + cell.x];
        barrier();
        for (int k = 0; k < 16; ++k) sum += left[local.y][k] * right[k][local.x];
        barrier();
    }
    destination[cell.y * push.count + cell.x] = sum;
}
