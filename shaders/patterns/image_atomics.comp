#version 450
#extension GL_GOOGLE_include_directive : require
// Splats points with an atomic maximum, as a renderer of point clouds does.
#include "patterns/common.glsl"

layout(local_size_x = 64) in;
layout(binding = 0, r32ui) uniform uimage2D nearest;

void main() {
    uint point = hash(gl_GlobalInvocationID.x);
    imageAtomicMax(nearest, ivec2(point & 255, point >> 8 & 255), point >> 16);
}
