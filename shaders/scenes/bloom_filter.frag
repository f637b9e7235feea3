#version 450
#extension GL_GOOGLE_include_directive : require
// Resamples an image through four bilinear taps, or, last, tone-maps it.
#include "kit/shading.glsl"

layout(constant_id = 0) const bool kIsLast = false;
layout(set = 1, binding = 0) uniform sampler2D source;
layout(location = 0) in vec2 point;
layout(location = 0) out vec4 result;

void main() {
    vec2 uv = 0.5 + point / vec2(32, -18);
    if (kIsLast) {
        result = encode(toneMap(texture(source, uv).rgb));
        return;
    }
    vec2 texel = 1.0 / textureSize(source, 0);
    result = vec4(0);
    for (int tap = 0; tap < 4; ++tap) {
        vec2 offset = texel * (1.5 * vec2(tap & 1, tap >> 1) - 0.75);
        result += 0.22 * texture(source, clamp(uv + offset, texel / 2, 1 - texel / 2));
    }
}
