#version 450
#extension GL_GOOGLE_include_directive : require
// A turning triangle with a colour at each corner.
#include "kit/shading.glsl"
#include "kit/uniforms.glsl"

layout(location = 0) out vec3 color;

void main() {
    float angle = camera.seconds + gl_VertexIndex * kTurn / 3;
    color = palette(gl_VertexIndex / 3.0);
    gl_Position = vec4(0.9 * sin(angle), -0.9 * cos(angle), 0, 1);
}
