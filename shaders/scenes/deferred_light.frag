#version 450
#extension GL_GOOGLE_include_directive : require
// Adds the light whose volume is being drawn. `parameters` is its centre and radius.
#include "kit/mesh_inputs.glsl"
#include "kit/shading.glsl"

layout(input_attachment_index = 0, set = 1, binding = 0) uniform subpassInput albedo;
layout(input_attachment_index = 1, set = 1, binding = 1) uniform subpassInput normal;
layout(input_attachment_index = 2, set = 1, binding = 2) uniform subpassInput eyeDistance;
layout(location = 0) out vec4 result;

void main() {
    vec3 eye = towardsEye();
    vec3 surface = camera.eye - eye * subpassLoad(eyeDistance).x;
    vec3 offset = (object.parameters.xyz - surface) / object.parameters.w;
    float falloff = max(1 - dot(offset, offset), 0);
    vec3 reflected = blinnPhong(subpassLoad(albedo).rgb, subpassLoad(normal).xyz, normalize(offset), eye);
    result = vec4(object.color.rgb * falloff * falloff * falloff * reflected, 0);
}
