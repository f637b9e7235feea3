#version 450
#extension GL_GOOGLE_include_directive : require
// Lit by a lamp at `parameters.xyz`, which is mirrored with the room. `parameters.w` is the strength of a chequer.
#include "kit/mesh_inputs.glsl"
#include "kit/shading.glsl"

layout(location = 0) out vec4 result;

void main() {
    vec2 wave = sin(kTurn * textureUv);
    float chequer = smoothstep(-0.08, 0.08, wave.x * wave.y);
    vec3 albedo = decode(object.color.rgb) * (1 - object.parameters.w * chequer);
    vec3 offset = object.parameters.xyz - worldPosition;
    vec3 direct = blinnPhong(albedo, normalize(worldNormal), normalize(offset), towardsEye());
    result = encode(0.14 * albedo + direct * 60 / (30 + dot(offset, offset)));
}
