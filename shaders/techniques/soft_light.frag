#version 450
#extension GL_GOOGLE_include_directive : require
// A prop under three lights. Each channel of an image holds how much of one of them is hidden.
#include "kit/stage.glsl"

// Shows the visible share of each light instead.
layout(constant_id = 0) const bool kShowShares = false;
layout(set = 1, binding = 0) uniform sampler2D hiddenShares;
layout(set = 1, binding = 1) readonly buffer Lights { vec4 lights[3]; };
layout(location = 0) out vec4 result;

const vec3 kColors[3] = vec3[](vec3(0.75, 0.5, 0.28), vec3(0.16, 0.3, 0.55), vec3(0.3, 0.3, 0.27));

vec3 hiddenAt(int x, int y) {
    ivec2 pixel = clamp(ivec2(gl_FragCoord.xy) + ivec2(x, y), ivec2(0), ivec2(camera.sizePixels) - 1);
    return texelFetch(hiddenShares, pixel, 0).rgb;
}

vec3 median(vec3 a, vec3 b, vec3 c) { return clamp(a, min(b, c), max(b, c)); }

void main() {
    // Right on the hard shadow's edge, the rasterizer and a wedge may disagree about a pixel's side. A median drops it.
    vec3 hidden = median(median(hiddenAt(0, 0), hiddenAt(-1, 0), hiddenAt(1, 0)), hiddenAt(0, -1), hiddenAt(0, 1));
    vec3 visible = clamp(1 - hidden, 0, 1);
    vec3 albedo = propAlbedo();
    vec3 normal = normalize(worldNormal);
    vec3 light = 0.6 * moonlight(albedo, normal);
    for (int i = 0; i < 3; ++i) light += visible[i] * kColors[i] * lamplight(albedo, normal, lights[i].xyz);
    result = kShowShares ? vec4(visible, 1) : throughHaze(light, kNight, 40);
}
