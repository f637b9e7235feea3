#version 450
#extension GL_GOOGLE_include_directive : require
// A texture, a texel to a pixel.
#include "patterns/fragment.glsl"

layout(binding = 0) uniform sampler2D map;

void main() { color = texture(map, gl_FragCoord.xy / textureSize(map, 0)); }
