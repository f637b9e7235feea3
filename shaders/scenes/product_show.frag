#version 450
// The elements of a matrix as colours.
#extension GL_GOOGLE_include_directive : require
#include "kit/uniforms.glsl"

layout(constant_id = 0) const uint kSide = 1024;
layout(set = 1, binding = 2) readonly buffer C { float c[]; };
layout(location = 0) out vec4 result;

void main() {
    uvec2 place = uvec2(gl_FragCoord.xy) * kSide / uvec2(object.parameters.xy);
    float height = c[place.y * kSide + place.x] / 4096;
    result = vec4(0.5 + 0.45 * sin(height + object.parameters.z + vec3(0, 0.7, 1.4)), 1);
}
