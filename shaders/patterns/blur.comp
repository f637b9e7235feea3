#version 450
#extension GL_GOOGLE_include_directive : require
// A 3x3 filter over a square of push.count floats a side, with a border of one.
#include "patterns/common.glsl"

layout(local_size_x_id = 0, local_size_y_id = 1) in;
layout(binding = 0) readonly buffer Source { float source[]; };
layout(binding = 1) writeonly buffer Destination { float destination[]; };

void main() {
    uvec2 cell = gl_GlobalInvocationID.xy;
    float sum = 0;
    for (uint y = 0; y < 3; ++y) {
        for (uint x = 0; x < 3; ++x) sum += source[(cell.y + y) * (push.count + 2) + cell.x + x] * (1 + x % 2 + y % 2);
    }
    destination[cell.y * push.count + cell.x] = sum / 15;
}
