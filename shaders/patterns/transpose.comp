#version 450
#extension GL_GOOGLE_include_directive : require
#include "patterns/common.glsl"

layout(local_size_x = 16, local_size_y = 16) in;
layout(binding = 0) readonly buffer Source { uint source[]; };
layout(binding = 1) writeonly buffer Destination { uint destination[]; };

shared uint tile[16][17];

void main() {
    uvec2 local = gl_LocalInvocationID.xy;
    tile[local.y][local.x] = source[gl_GlobalInvocationID.y * push.count + gl_GlobalInvocationID.x];
    barrier();
    uvec2 cell = 16 * gl_WorkGroupID.yx + local;
    destination[cell.y * push.count + cell.x] = tile[local.x][local.y];
}
