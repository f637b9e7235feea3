// The surfaces of the props of stage.h.
#include "kit/mesh_inputs.glsl"
#include "kit/shading.glsl"

const vec3 kNight = vec3(0.05, 0.06, 0.11);

// The object's colour in linear light. Its alpha is the brightness of a chequer's darker squares.
vec3 propAlbedo() {
    vec2 wave = abs(fract(textureUv) - 0.5) - 0.25;
    vec2 side = clamp(wave / (0.7 * fwidth(textureUv) + 1e-6), -1, 1);
    return decode(object.color.rgb) * mix(1, object.color.a, 0.5 + 0.5 * side.x * side.y);
}

vec3 moonlight(vec3 albedo, vec3 normal) {
    return albedo * mix(vec3(0.025, 0.02, 0.03), vec3(0.045, 0.06, 0.11), 0.5 + 0.5 * dot(normal, kTowardsSun));
}

// Fades out before the surface turns from the lamp, which hides the facets at the edge of a shadow volume.
vec3 lamplight(vec3 albedo, vec3 normal, vec3 lamp) {
    vec3 towardsLamp = normalize(lamp - worldPosition);
    return smoothstep(0.02, 0.25, dot(normal, towardsLamp)) * blinnPhong(albedo, normal, towardsLamp, towardsEye());
}

vec4 throughHaze(vec3 light, vec3 haze, float visibility) {
    return vec4(mix(encode(light).rgb, haze, smoothstep(0.3, 1, distance(camera.eye, worldPosition) / visibility)), 1);
}
