#version 450
#extension GL_GOOGLE_include_directive : require
// The object's colour in daylight, on whichever side is seen.
#include "kit/mesh_inputs.glsl"
#include "kit/shading.glsl"

layout(location = 0) out vec4 result;

void main() {
    vec3 albedo = decode(object.color.rgb);
    vec3 normal = normalize(gl_FrontFacing ? worldNormal : -worldNormal);
    result = encode(0.75 * daylight(albedo, normal, towardsEye()) + 0.3 * albedo * abs(dot(normal, towardsEye())));
}
