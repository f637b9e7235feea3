#version 450
#extension GL_GOOGLE_include_directive : require
#include "patterns/fragment.glsl"

layout(constant_id = 0) const uint kVariant = 0;

void main() { color = vec4(tint.rgb * (0.5 + 0.25 * (uv.x + uv.y)), 1) * (0.75 - float(kVariant) / 64); }
