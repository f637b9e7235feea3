#version 450
#extension GL_GOOGLE_include_directive : require
// A step of diffusion in a cube of push.count cells a side, with a border of one.
#include "patterns/common.glsl"

layout(local_size_x = 4, local_size_y = 4, local_size_z = 4) in;
layout(binding = 0) readonly buffer Source { float source[]; };
layout(binding = 1) writeonly buffer Destination { float destination[]; };

void main() {
    uvec3 cell = gl_GlobalInvocationID;
    uint row = push.count + 2;
    uint at = ((cell.z + 1) * row + cell.y + 1) * row + cell.x + 1;
    float around = source[at - 1] + source[at + 1] + source[at - row] + source[at + row] + source[at - row * row] +
                   source[at + row * row];
    destination[(cell.z * push.count + cell.y) * push.count + cell.x] = 0.4 * source[at] + 0.1 * around;
}
