#version 450
#extension GL_GOOGLE_include_directive : require
// One direction of a separable blur.
#include "patterns/fragment.glsl"

layout(binding = 0) uniform sampler2D map;

void main() {
    color = vec4(0);
    for (int tap = -4; tap <= 4; ++tap) color += textureLod(map, uv + vec2(tap * 0.003, 0), 0) * (5 - abs(tap)) / 25;
}
