#version 450
#extension GL_GOOGLE_include_directive : require
// Tints whatever the depth buffer holds inside the box with a splash, projected along the box's y axis.
#include "kit/uniforms.glsl"

layout(input_attachment_index = 0, set = 1, binding = 0) uniform subpassInput depth;
layout(location = 0) flat in mat4 clipToBox;
layout(location = 0) out vec4 tint;

void main() {
    vec4 point = clipToBox * vec4(2 * gl_FragCoord.xy / camera.sizePixels - 1, subpassLoad(depth).x, 1);
    vec3 inBox = point.xyz / point.w;
    float angle = atan(inBox.z, inBox.x + 1e-9);
    float seed = object.parameters.x;
    float rim = 0.7 + 0.14 * sin(7 * angle + seed) + 0.08 * sin(11 * angle + 3 * seed) + 0.05 * sin(3 * angle - seed);
    float paint = abs(inBox.y) < 1 ? 1 - smoothstep(rim - 0.02, rim, length(inBox.xz)) : 0;
    tint = mix(vec4(1), object.color, paint);
}
