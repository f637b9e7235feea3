#version 450
#extension GL_GOOGLE_include_directive : require
#include "patterns/fragment.glsl"

layout(binding = 0) uniform samplerCube sky;

void main() {
    color = vec4(0);
    for (int tap = 0; tap < 4; ++tap) {
        color += 0.25 * textureLod(sky, vec3(4 * (uv + kOffsets[tap]) - 2, 1.5 - 2 * uv.x), 2 * uv.y);
    }
}
