#version 450
#extension GL_GOOGLE_include_directive : require
// A rectangle for each instance, whose place, depth and tint follow from its number. One of size 1 fills the target.
#include "patterns/common.glsl"

layout(location = 0) out vec2 uv;
layout(location = 1) flat out vec4 tint;

const vec2 kCorners[6] = {{0, 0}, {1, 0}, {0, 1}, {0, 1}, {1, 0}, {1, 1}};

void main() {
    uint number = push.index + gl_InstanceIndex;
    uint place = hash(number);
    uv = kCorners[gl_VertexIndex];
    tint = unpackUnorm4x8(hash(~number));
    vec2 origin = floor(vec2(place & 255, place >> 8 & 255) * (1 - push.size)) / 256;
    float angle = push.turn * tint.a;
    vec2 corner = origin + mat2(cos(angle), sin(angle), -sin(angle), cos(angle)) * uv * push.size;
    gl_Position = vec4(2 * corner - 1, 0.1 + float(place >> 16) / 100000 + 0.1 * uv.x, 1);
    gl_PointSize = max(512 * push.size, 1);
}
