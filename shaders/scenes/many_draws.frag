#version 450
#extension GL_GOOGLE_include_directive : require
// A material's colours, mixed by its texture.
#include "kit/mesh_inputs.glsl"
#include "kit/shading.glsl"

layout(set = 1, binding = 0) uniform Material {
    vec4 base;
    vec4 trim;
} material;
layout(set = 1, binding = 1) uniform sampler2D trimMap;
layout(location = 0) out vec4 result;

void main() {
    vec3 albedo = mix(material.base.rgb, material.trim.rgb, texture(trimMap, textureUv).r) * object.color.rgb;
    result = encode(daylight(decode(albedo), normalize(worldNormal), towardsEye()));
}
