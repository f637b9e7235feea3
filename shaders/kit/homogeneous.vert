#version 450
#extension GL_GOOGLE_include_directive : require
// Keeps w throughout, so that points may lie at infinity and the model matrix may be a projection.
#include "kit/uniforms.glsl"

layout(location = 0) in vec4 position;

void main() { gl_Position = camera.viewProjection * (object.model * position); }
