#version 450
#extension GL_GOOGLE_include_directive : require
// Four trilinear textures under the sun, the sky and three lamps.
#include "kit/physical.glsl"

layout(location = 0) out vec4 result;

void main() {
    vec3 surface = texture(surfaceMap, textureUv).rgb;
    Material material = Material(decode(object.color.rgb) * texture(albedoMap, textureUv).rgb,
                                 bumpedNormal(texture(normalMap, textureUv).xyz), surface.r, surface.g, surface.b);
    vec3 eye = towardsEye();
    vec3 light = skyLight(material, eye) + 2 * reflectance(material, kTowardsSun, eye);
    for (int lamp = 0; lamp < 3; ++lamp) light += lampLight(material, eye, lamp);
    result = encode(toneMap(light));
}
