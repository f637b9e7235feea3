#version 450
#extension GL_GOOGLE_include_directive : require
// A colour from a uniform buffer, and a texture.
#include "patterns/fragment.glsl"

layout(binding = 0) uniform Material { vec4 albedo; };
layout(binding = 1) uniform sampler2D map;

void main() { color = albedo * texture(map, uv / 4); }
