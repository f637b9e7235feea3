#version 450
#extension GL_GOOGLE_include_directive : require
// Sorts particles into the linked lists of push.count cells. list_sums.comp walks them.
#include "patterns/common.glsl"

layout(local_size_x = 64) in;
layout(binding = 0) buffer Heads { uint nodeCount; uint heads[]; };
layout(binding = 1) writeonly buffer Nodes { uvec2 nodes[]; };

void main() {
    uint value = hash(gl_GlobalInvocationID.x);
    uint node = atomicAdd(nodeCount, 1) + 1;
    nodes[node] = uvec2(atomicExchange(heads[value % push.count], node), value);
}
