#version 450
#extension GL_GOOGLE_include_directive : require
// Places a decal's box, and hands on the way back from the image into it.
#include "kit/uniforms.glsl"

layout(location = 0) in vec3 position;
layout(location = 0) flat out mat4 clipToBox;

void main() {
    mat4 boxToClip = camera.viewProjection * object.model;
    clipToBox = inverse(boxToClip);
    gl_Position = boxToClip * vec4(position, 1);
}
