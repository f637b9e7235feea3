#version 450
#extension GL_GOOGLE_include_directive : require
// Terrain that mixes four layers.
#include "patterns/fragment.glsl"

layout(binding = 0) uniform sampler2DArray layers;

void main() {
    color = vec4(0);
    for (int tap = 0; tap < 4; ++tap) color += 0.25 * texture(layers, vec3(receding(), tap + int(4 * uv.x)));
}
