#version 450
#extension GL_GOOGLE_include_directive : require
// A radial gradient from `color` at the path's centre to `parameters` at its rim.
#include "kit/mesh_inputs.glsl"

layout(location = 0) out vec4 result;

void main() {
    vec4 color = mix(object.color, object.parameters, min(length(2 * textureUv - 1), 1));
    result = vec4(color.rgb * color.a, color.a);
}
