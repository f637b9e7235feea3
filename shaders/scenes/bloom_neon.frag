#version 450
#extension GL_GOOGLE_include_directive : require
// A glowing tube, in linear light.
#include "kit/mesh_inputs.glsl"

layout(location = 0) out vec4 result;

void main() {
    vec3 color = object.color.rgb;
    result = vec4(color * color * color * (0.5 + 2 * abs(dot(normalize(worldNormal), towardsEye()))), 1);
}
