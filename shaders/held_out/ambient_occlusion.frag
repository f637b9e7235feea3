#version 450
#extension GL_GOOGLE_include_directive : require
// Darkens a pixel by the surfaces that rise above it, at twelve places on a spiral around it.
#include "kit/shading.glsl"
#include "kit/uniforms.glsl"

layout(set = 1, binding = 0) uniform sampler2D positions;
layout(set = 1, binding = 1) uniform sampler2D normals;

layout(location = 0) out vec4 color;

const int kTaps = 12;
const float kGoldenAngle = 2.39996;

void main() {
    vec2 uv = gl_FragCoord.xy / camera.sizePixels;
    vec3 here = texture(positions, uv).xyz;
    vec3 normal = 2 * texture(normals, uv).xyz - 1;
    // The spiral is as large in the world wherever the surface is.
    vec2 radius = 0.8 / distance(camera.eye, here) * camera.sizePixels.y / camera.sizePixels;
    float hidden = 0;
    for (int tap = 0; tap < kTaps; ++tap) {
        vec2 direction = vec2(cos(kGoldenAngle * tap), sin(kGoldenAngle * tap));
        vec2 there = clamp(uv + radius * direction * (tap + 0.5) / kTaps, 0.001, 0.999);
        vec3 offset = texture(positions, there).xyz - here;
        hidden += max(dot(offset, normal) - 0.02, 0) / (0.1 + dot(offset, offset));
    }
    vec3 albedo = decode(palette(0.03 * here.x + 0.2 * here.y));
    color = encode(daylight(albedo, normal, normalize(camera.eye - here)) * max(1 - 1.6 * hidden / kTaps, 0));
}
