// What a fragment shader gets from mesh.vert.
#include "kit/uniforms.glsl"

layout(location = 0) in vec3 worldPosition;
layout(location = 1) in vec3 worldNormal;
layout(location = 2) in vec3 worldTangent;
layout(location = 3) in vec2 textureUv;

vec3 towardsEye() { return normalize(camera.eye - worldPosition); }

// The normal that a texel of a tangent-space normal map stands for.
vec3 bumpedNormal(vec3 texel) {
    vec3 normal = normalize(worldNormal);
    vec3 tangent = normalize(worldTangent);
    return normalize(mat3(tangent, cross(normal, tangent), normal) * (2 * texel - 1));
}
