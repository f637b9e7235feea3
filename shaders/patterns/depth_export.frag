#version 450
#extension GL_GOOGLE_include_directive : require
// The impostor of a sphere.
#include "patterns/fragment.glsl"

void main() {
    float height = sqrt(max(0.5 - dot(uv - 0.5, uv - 0.5), 0));
    gl_FragDepth = gl_FragCoord.z - 0.1 * height;
    color = vec4(tint.rgb * height, 1);
}
