#version 450
#extension GL_GOOGLE_include_directive : require
// Moves a vertex with the two bones that are nearest to it.
#include "kit/shading.glsl"
#include "kit/uniforms.glsl"

const int kBoneCount = 6;

layout(set = 1, binding = 0) readonly buffer Bones { mat4 bones[]; };

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;

layout(location = 0) out vec3 worldPosition;
layout(location = 1) out vec3 worldNormal;
layout(location = 2) out vec3 albedo;

void main() {
    float along = clamp(position.y - 0.5, 0, kBoneCount - 1);
    int lower = min(int(along), kBoneCount - 2);
    int first = gl_InstanceIndex * kBoneCount + lower;
    mat4 skin = bones[first] * (1 - (along - lower)) + bones[first + 1] * (along - lower);
    worldPosition = (skin * vec4(position, 1)).xyz;
    worldNormal = mat3(skin) * normal;
    albedo = decode(palette(0.0017 * gl_InstanceIndex + 0.04 * position.y));
    gl_Position = camera.viewProjection * vec4(worldPosition, 1);
}
