#version 450
#extension GL_GOOGLE_include_directive : require
// Shared memory that is sized for the worst case, and holds one word for each invocation.
#include "patterns/common.glsl"

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Source { uint source[]; };
layout(binding = 1) writeonly buffer Destination { uint destination[]; };

shared uint words[8000];

void main() {
    words[push.index + gl_LocalInvocationIndex] = source[gl_GlobalInvocationID.x];
    barrier();
    destination[gl_GlobalInvocationID.x] = words[push.index + 63 - gl_LocalInvocationIndex];
}
