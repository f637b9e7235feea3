#version 450
#extension GL_GOOGLE_include_directive : require
// Daylight on a colour that comes from the vertices.
#include "kit/shading.glsl"
#include "kit/uniforms.glsl"

layout(location = 0) in vec3 worldPosition;
layout(location = 1) in vec3 worldNormal;
layout(location = 2) in vec3 albedo;

layout(location = 0) out vec4 color;

void main() { color = encode(daylight(albedo, normalize(worldNormal), normalize(camera.eye - worldPosition))); }
