#version 450
#extension GL_GOOGLE_include_directive : require
// Keeps where a surface is, and which way it faces.
#include "kit/mesh_inputs.glsl"

layout(location = 0) out vec4 position;
layout(location = 1) out vec4 normal;

void main() {
    position = vec4(worldPosition, 1);
    normal = vec4(0.5 + 0.5 * normalize(worldNormal), 1);
}
