#version 450
#extension GL_GOOGLE_include_directive : require
// Mother of pearl: the hue follows the place along the tube and the angle of view.
#include "kit/mesh_inputs.glsl"
#include "kit/shading.glsl"

layout(location = 0) out vec4 result;

void main() {
    vec3 normal = normalize(worldNormal);
    vec3 eye = towardsEye();
    result = encode(daylight(decode(palette(textureUv.x + 0.25 * dot(normal, eye))), normal, eye));
}
