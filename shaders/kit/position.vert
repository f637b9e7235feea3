#version 450
#extension GL_GOOGLE_include_directive : require
// Places a mesh and nothing more, for depth and stencil passes.
#include "kit/uniforms.glsl"

layout(location = 0) in vec3 position;
invariant gl_Position;

void main() {
    vec3 worldPosition = (object.model * vec4(position, 1)).xyz;
    gl_Position = camera.viewProjection * vec4(worldPosition, 1);
}
