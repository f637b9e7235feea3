#version 450
#extension GL_GOOGLE_include_directive : require
// Each square of push.count pixels has its own texture, as materials have after a visibility buffer.
#extension GL_EXT_nonuniform_qualifier : require
#include "patterns/fragment.glsl"

layout(binding = 0) uniform sampler2D maps[16];

void main() {
    uvec2 square = uvec2(gl_FragCoord.xy) / push.count;
    color = textureLod(maps[nonuniformEXT(hash(square.y * 1024 + square.x) % 16)], receding(), 0);
}
