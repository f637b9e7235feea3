#version 450
#extension GL_GOOGLE_include_directive : require
// Marches through layers of glowing cloud. It does not ask for early fragment tests, as few real shaders do.
#include "kit/shading.glsl"
#include "kit/uniforms.glsl"

layout(location = 0) in vec2 point;
layout(location = 0) out vec4 result;

const int kLayers = 20;

void main() {
    vec3 light = vec3(0);
    float clearness = 1;
    for (int layer = 0; layer < kLayers; ++layer) {
        float field = swirl(point * (0.7 + 0.12 * layer) + layer, camera.seconds, 6);
        float density = 0.22 * smoothstep(0.1, 0.8, field);
        light += clearness * density * decode(palette(0.015 * layer + 0.025 * point.x + 0.15 * field));
        clearness *= 1 - density;
    }
    result = encode(2 * light);
}
