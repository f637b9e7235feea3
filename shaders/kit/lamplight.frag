#version 450
#extension GL_GOOGLE_include_directive : require
// A prop at night. `parameters` is a lamp's position, and the distance at which its light ends.
#include "kit/stage.glsl"

layout(constant_id = 0) const bool kLampIsOn = true;
layout(location = 0) out vec4 result;

void main() {
    vec3 albedo = propAlbedo();
    vec3 normal = normalize(worldNormal);
    vec3 light = moonlight(albedo, normal);
    if (kLampIsOn) {
        vec3 offset = (object.parameters.xyz - worldPosition) / object.parameters.w;
        float falloff = max(1 - dot(offset, offset), 0);
        light += vec3(1.7, 1.42, 1.05) * falloff * falloff * lamplight(albedo, normal, object.parameters.xyz);
    }
    result = throughHaze(light, kNight, 50);
}
