#version 450
#extension GL_GOOGLE_include_directive : require
// A body where the step left it, coloured by the pull on it.
#include "kit/billboard.glsl"
#include "kit/shading.glsl"

layout(set = 1, binding = 1) readonly buffer After { vec4 moved[]; };

void main() {
    vec4 body = moved[gl_InstanceIndex];
    emitBillboard(body.xyz, 0.07, vec4(0.7 * palette(0.45 + 0.2 * body.w), 0));
}
