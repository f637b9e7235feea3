#version 450
#extension GL_GOOGLE_include_directive : require
// The first step of order-independent transparency: a linked list for each pixel. list_sums.comp walks them.
#include "patterns/fragment.glsl"

layout(binding = 0) buffer Heads { uint nodeCount; uint heads[]; };
layout(binding = 1) writeonly buffer Nodes { uvec2 nodes[]; };

void main() {
    uint node = atomicAdd(nodeCount, 1) + 1;
    uint next = atomicExchange(heads[uint(gl_FragCoord.y) * 512 + uint(gl_FragCoord.x)], node);
    nodes[node] = uvec2(next, packUnorm4x8(tint));
}
