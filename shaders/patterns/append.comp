#version 450
// Culling: those that pass take a place in a list, from one counter.

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Source { uint source[]; };
layout(binding = 1) buffer Counter { uint count; };
layout(binding = 2) writeonly buffer List { uint list[]; };

void main() {
    if (source[gl_GlobalInvocationID.x] % 4 != 0) list[atomicAdd(count, 1)] = gl_GlobalInvocationID.x;
}
