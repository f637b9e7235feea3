// Physically based shading of the tile maps and the sky map of textures.h.
#include "kit/mesh_inputs.glsl"
#include "kit/shading.glsl"

layout(set = 1, binding = 0) uniform sampler2D albedoMap;
layout(set = 1, binding = 1) uniform sampler2D normalMap;
layout(set = 1, binding = 2) uniform sampler2D surfaceMap;
layout(set = 1, binding = 3) uniform sampler2D skyMap;

struct Material {
    vec3 albedo;
    vec3 normal;
    float occlusion;
    float roughness;
    float metalness;
};

vec3 fresnel(Material material, float cosine) {
    float grazing = 1 - clamp(cosine, 0, 1);
    float squared = grazing * grazing;
    return mix(mix(vec3(0.04), material.albedo, material.metalness), vec3(1), squared * squared * grazing);
}

// Lambert's diffuse term, and a GGX highlight with Smith's masking.
vec3 reflectance(Material material, vec3 towardsLight, vec3 eye) {
    vec3 halfway = normalize(towardsLight + eye);
    float lit = max(dot(material.normal, towardsLight), 0);
    float seen = max(dot(material.normal, eye), 0.01);
    float aligned = max(dot(material.normal, halfway), 0);
    float alpha = material.roughness * material.roughness;
    float lobe = alpha / (aligned * aligned * (alpha * alpha - 1) + 1);
    float visibility = 0.5 / mix(2 * lit * seen, lit + seen, alpha);
    vec3 specular = fresnel(material, dot(halfway, eye));
    return ((1 - specular) * (1 - material.metalness) * material.albedo + specular * lobe * lobe * visibility) * lit;
}

// Lamps of different colours circle the origin.
vec3 lampLight(Material material, vec3 eye, int lamp) {
    float angle = 0.6 * camera.seconds + 2.1 * lamp;
    vec3 offset = vec3(9 * cos(angle), 6 * sin(angle), 8) - worldPosition;
    return 90 * palette(0.3 * lamp) / dot(offset, offset) * reflectance(material, normalize(offset), eye);
}

vec3 skyLight(Material material, vec3 eye) {
    vec3 sky = textureLod(skyMap, 0.5 + 0.4 * reflect(-eye, material.normal).xy, 4 * material.roughness).rgb;
    vec3 diffuse = 0.15 * (1 - material.metalness) * material.albedo;
    return material.occlusion * (diffuse + sky * fresnel(material, dot(material.normal, eye)));
}
