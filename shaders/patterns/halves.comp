#version 450
#extension GL_GOOGLE_include_directive : require
// A gated activation of half floats.
#extension GL_EXT_shader_16bit_storage : require
#include "patterns/common.glsl"

layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer Source { float16_t source[]; };
layout(binding = 1) writeonly buffer Destination { float destination[]; };

void main() {
    float gate = float(source[gl_GlobalInvocationID.x]);
    destination[gl_GlobalInvocationID.x] = gate / (1 + exp(-gate)) * float(source[push.count + gl_GlobalInvocationID.x]);
}
