#version 450
// The sum of each linked list, which does not depend on its order. Node 0 ends a list.

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Heads { uint nodeCount; uint heads[]; };
layout(binding = 1) readonly buffer Nodes { uvec2 nodes[]; };
layout(binding = 2) writeonly buffer Sums { uint sums[]; };

void main() {
    uint sum = 0;
    for (uint node = heads[gl_GlobalInvocationID.x]; node != 0; node = nodes[node].x) sum += nodes[node].y;
    sums[gl_GlobalInvocationID.x] = sum;
}
