#version 460
#extension GL_GOOGLE_include_directive : require
// A polished floor of light and dark squares.
#include "rays/surface.glsl"

void main() {
    vec2 waves = sin(hitPosition().xz);
    shade(vec3(mix(0.12, 0.45, smoothstep(-0.03, 0.03, waves.x * waves.y))), vec3(0.2), vec3(0, 1, 0));
}
