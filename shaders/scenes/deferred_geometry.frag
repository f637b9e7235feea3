#version 450
#extension GL_GOOGLE_include_directive : require
// Fills the G-buffer.
#include "kit/mesh_inputs.glsl"

layout(set = 1, binding = 0) uniform sampler2D albedoMap;
layout(location = 0) out vec4 albedo;
layout(location = 1) out vec4 normal;
layout(location = 2) out float eyeDistance;

void main() {
    albedo = object.color * texture(albedoMap, textureUv);
    normal = vec4(normalize(worldNormal), 0);
    eyeDistance = distance(camera.eye, worldPosition);
}
