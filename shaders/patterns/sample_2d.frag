#version 450
#extension GL_GOOGLE_include_directive : require
// Four reads of one texture, in the way that kRead says.
#include "patterns/fragment.glsl"

layout(constant_id = 0) const uint kRead = 0;
const uint kImplicit = 0, kLod = 1, kGradients = 2, kGather = 3, kFetch = 4, kDependent = 5;

layout(binding = 0) uniform sampler2D map;

vec4 read(vec2 at) {
    if (kRead == kLod) return textureLod(map, at, 3 * uv.x);
    if (kRead == kGradients) return textureGrad(map, at, vec2(0.002 + 0.01 * uv.x, 0), vec2(0, 0.003));
    if (kRead == kGather) return textureGather(map, at, 1);
    if (kRead == kFetch) return texelFetch(map, ivec2(gl_FragCoord.xy + 512 * (at - receding()) + 0.25) & 511, 0);
    if (kRead == kDependent) return textureLod(map, at + 0.1 * textureLod(map, uv, 0).xy, 0);
    return texture(map, at);
}

void main() {
    color = vec4(0);
    for (int tap = 0; tap < 4; ++tap) color += 0.25 * read(receding() + kOffsets[tap]);
}
