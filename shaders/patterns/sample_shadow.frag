#version 450
#extension GL_GOOGLE_include_directive : require
// Percentage-closer filtering of a shadow map.
#include "patterns/fragment.glsl"

layout(binding = 0) uniform sampler2DShadow shadows;

void main() {
    float light = 0;
    for (int tap = 0; tap < 4; ++tap) light += 0.25 * texture(shadows, vec3(uv + kOffsets[tap], 0.3 + 0.4 * uv.y));
    color = vec4(light);
}
