#version 450
#extension GL_GOOGLE_include_directive : require
// The object's colour.
#include "kit/uniforms.glsl"

layout(location = 0) out vec4 result;

void main() { result = object.color; }
