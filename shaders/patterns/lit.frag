#version 450
#extension GL_GOOGLE_include_directive : require
// A few lights. Each seed makes a different shader.
#include "patterns/fragment.glsl"

layout(constant_id = 0) const uint kSeed = 0;

void main() {
    vec3 normal = normalize(vec3(uv - 0.5, 0.5));
    color = vec4(0, 0, 0, 1);
    for (uint light = 0; light < 4; ++light) {
        vec4 random = unpackUnorm4x8(hash(4 * kSeed + light));
        vec3 toLight = normalize(vec3(random.xy - uv, 0.5));
        float highlight = pow(max(dot(normal, normalize(toLight + vec3(0, 0, 1))), 0), 20);
        color.rgb += 0.3 * random.zwx * (tint.rgb * max(dot(normal, toLight), 0) + highlight);
    }
}
