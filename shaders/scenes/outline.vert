#version 450
#extension GL_GOOGLE_include_directive : require
// The mesh, swollen along its normals by `parameters.x`.
#include "kit/uniforms.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;

void main() { gl_Position = camera.viewProjection * (object.model * vec4(position + object.parameters.x * normal, 1)); }
