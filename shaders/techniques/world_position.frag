#version 450
#extension GL_GOOGLE_include_directive : require
// Where the surface is, for the wedges.
#include "kit/mesh_inputs.glsl"

layout(location = 0) out vec4 result;

void main() { result = vec4(worldPosition, 1); }
