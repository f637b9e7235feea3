#version 450
#extension GL_GOOGLE_include_directive : require
// A short march through a volume.
#include "patterns/fragment.glsl"

layout(binding = 0) uniform sampler3D volume;

void main() {
    color = vec4(0);
    for (int tap = 0; tap < 4; ++tap) color += 0.25 * textureLod(volume, vec3(0.3 * receding(), uv.x + 0.02 * tap), 0);
}
