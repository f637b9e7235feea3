// One point light, at `parameters`, on bump-mapped tiles.
#include "kit/mesh_inputs.glsl"
#include "kit/shading.glsl"

layout(set = 1, binding = 0) uniform sampler2D albedoMap;
layout(set = 1, binding = 1) uniform sampler2D normalMap;

vec4 pointLight() {
    vec3 offset = object.parameters.xyz - worldPosition;
    vec3 normal = bumpedNormal(texture(normalMap, textureUv).xyz);
    vec3 albedo = encode(texture(albedoMap, textureUv).rgb).rgb;
    // Bumps must not catch light on the side that is turned from it.
    float facing = smoothstep(0, 0.25, dot(normalize(worldNormal), normalize(offset)));
    float falloff = 260 / (160 + dot(offset, offset));
    return vec4(object.color.rgb * facing * falloff * blinnPhong(albedo, normal, normalize(offset), towardsEye()), 0);
}
