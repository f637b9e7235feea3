#version 450
#extension GL_GOOGLE_include_directive : require
// Brings the summed light into the image's range.
#include "kit/shading.glsl"

layout(input_attachment_index = 0, set = 1, binding = 0) uniform subpassInput light;
layout(location = 0) out vec4 result;

void main() { result = encode(toneMap(subpassLoad(light).rgb + vec3(0.002, 0.003, 0.008))); }
