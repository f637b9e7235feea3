#version 450
#extension GL_GOOGLE_include_directive : require
// A disc: by discarding, or as alpha for the coverage.
#include "patterns/fragment.glsl"

layout(constant_id = 0) const bool kDiscards = true;

void main() {
    bool outside = length(uv - 0.5) > 0.48;
    if (kDiscards && outside) discard;
    color = vec4(tint.rgb, outside ? 0 : 1);
}
