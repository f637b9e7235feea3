#version 450
#extension GL_GOOGLE_include_directive : require
// The square of a matrix. Each invocation keeps a 4x4 tile of the product in registers.
#include "patterns/common.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) readonly buffer Source { float source[]; };
layout(binding = 1) writeonly buffer Destination { float destination[]; };

void main() {
    uvec2 corner = 4 * gl_GlobalInvocationID.xy;
    float sums[4][4];
    for (int i = 0; i < 16; ++i) sums[i / 4][i % 4] = 0;
    for (uint k = 0; k < push.count; ++k) {
        float left[4];
        float right[4];
        for (int i = 0; i < 4; ++i) {
            left[i] = source[(corner.y + i) * push.count + k];
            right[i] = source[k * push.count + corner.x + i];
        }
        for (int y = 0; y < 4; ++y) {
            for (int x = 0; x < 4; ++x) sums[y][x] += left[y] * right[x];
        }
    }
    for (int y = 0; y < 4; ++y) {
        for (int x = 0; x < 4; ++x) destination[(corner.y + y) * push.count + corner.x + x] = sums[y][x];
    }
}
