#version 450
#extension GL_GOOGLE_include_directive : require
// One product and one sum for each element from push.index on.
#include "patterns/common.glsl"

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Source { float source[]; };
layout(binding = 1) writeonly buffer Destination { float destination[]; };

void main() {
    uint element = push.index + gl_GlobalInvocationID.x;
    destination[element] = 0.999 * source[element] + 0.01;
}
