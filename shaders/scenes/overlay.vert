#version 450
#extension GL_GOOGLE_include_directive : require
// Places a mesh in clip space, whatever the camera.
#include "kit/uniforms.glsl"

layout(location = 0) in vec3 position;
layout(location = 3) in vec2 uv;
layout(location = 3) out vec2 textureUv;

void main() {
    textureUv = uv;
    gl_Position = object.model * vec4(position, 1);
}
