#version 450
#extension GL_GOOGLE_include_directive : require
// Adds one light to one material. `parameters` is the light's centre and reach.
#include "kit/shading.glsl"
#include "kit/uniforms.glsl"

const int kAny = 0, kMatte = 1, kMetal = 2, kCartoon = 3;

// With kAny the shader holds every material, and the G-buffer picks one.
layout(constant_id = 0) const int kMaterial = kAny;
layout(input_attachment_index = 0, set = 1, binding = 0) uniform subpassInput albedos;
layout(input_attachment_index = 1, set = 1, binding = 1) uniform subpassInput normals;
layout(input_attachment_index = 2, set = 1, binding = 2) uniform subpassInput positions;
layout(location = 0) out vec4 result;

vec3 reflected(int material, vec3 albedo, vec3 normal, vec3 towardsLight, vec3 towardsEye) {
    float facing = max(dot(normal, towardsLight), 0);
    float aligned = max(dot(normal, normalize(towardsLight + towardsEye)), 0);
    if (material == kMatte) return albedo * facing;
    if (material == kMetal) return albedo * facing * (0.25 + 9 * pow(aligned, 40));
    if (material == kCartoon) return albedo * ceil(3 * facing - 0.2) / 3;
    return vec3(0);
}

void main() {
    vec4 normal = subpassLoad(normals);
    vec3 position = subpassLoad(positions).xyz;
    vec3 offset = (object.parameters.xyz - position) / object.parameters.w;
    float falloff = max(1 - dot(offset, offset), 0);
    vec3 light = reflected(kMaterial == kAny ? int(normal.w) : kMaterial, subpassLoad(albedos).rgb, normal.xyz,
                           normalize(offset), normalize(camera.eye - position));
    result = vec4(object.color.rgb * falloff * falloff * light, 0);
}
