#version 450
#extension GL_GOOGLE_include_directive : require
// One point light, wherever the stencil test lets it through.
#include "scenes/point_light.glsl"

layout(location = 0) out vec4 result;

void main() { result = pointLight(); }
