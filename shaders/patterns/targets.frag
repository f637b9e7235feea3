#version 450
#extension GL_GOOGLE_include_directive : require
// A G-buffer.
#include "patterns/fragment.glsl"

layout(location = 1) out vec4 normal;
layout(location = 2) out vec4 surface;
layout(location = 3) out vec4 motion;

void main() {
    color = tint;
    normal = vec4(0.5 + 0.5 * normalize(vec3(uv - 0.5, 0.5)), 1);
    surface = tint.wzyx * uv.x;
    motion = vec4(uv, 0, 1);
}
