#version 450
#extension GL_GOOGLE_include_directive : require
// A material system's one shader. Each choice of constants is a different program.
#include "kit/physical.glsl"

layout(constant_id = 0) const int kLamps = 1;
layout(constant_id = 1) const int kPattern = 0;
layout(constant_id = 2) const bool kBumped = false;
layout(location = 0) out vec4 result;

void applyPattern(inout Material material) {
    if (kPattern == 1) {
        material.metalness = 1;
    } else if (kPattern == 2) {
        float vein = abs(swirl(3 * worldPosition.xy, 0, 4));
        material.albedo = mix(vec3(0.9), material.albedo, smoothstep(0, 0.3, vein));
    } else if (kPattern == 3) {
        material.metalness = smoothstep(-0.2, 0.2, sin(3 * kTurn * textureUv.y));
        material.albedo = mix(material.albedo, vec3(1, 0.7, 0.3), material.metalness);
    } else if (kPattern == 4) {
        material.albedo *= decode(1.4 * palette(dot(material.normal, towardsEye())));
    }
}

void main() {
    vec3 surface = texture(surfaceMap, textureUv).rgb;
    vec3 normal = kBumped ? bumpedNormal(texture(normalMap, textureUv).xyz) : normalize(worldNormal);
    vec3 albedo = decode(object.color.rgb) * texture(albedoMap, textureUv).rgb;
    Material material = Material(albedo, normal, surface.r, surface.g, 0);
    applyPattern(material);
    vec3 eye = towardsEye();
    vec3 light = skyLight(material, eye) + 2 * reflectance(material, kTowardsSun, eye);
    for (int lamp = 0; lamp < kLamps; ++lamp) light += lampLight(material, eye, lamp);
    result = encode(toneMap(light));
}
