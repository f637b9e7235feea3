#version 450
// The sum of each workgroup's elements, by a tree in shared memory.

layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer Source { float source[]; };
layout(binding = 1) writeonly buffer Destination { float destination[]; };

shared float sums[256];

void main() {
    uint lane = gl_LocalInvocationIndex;
    sums[lane] = source[gl_GlobalInvocationID.x];
    for (uint stride = 128; stride > 0; stride /= 2) {
        barrier();
        if (lane < stride) sums[lane] += sums[lane + stride];
    }
    if (lane == 0) destination[gl_WorkGroupID.x] = sums[0];
}
