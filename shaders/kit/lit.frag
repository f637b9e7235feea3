#version 450
#extension GL_GOOGLE_include_directive : require
// The object's colour, glossy, in daylight.
#include "kit/mesh_inputs.glsl"
#include "kit/shading.glsl"

layout(location = 0) out vec4 result;

void main() { result = encode(daylight(decode(object.color.rgb), normalize(worldNormal), towardsEye())); }
