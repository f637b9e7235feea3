#version 450
#extension GL_GOOGLE_include_directive : require
// Lifts a flat grid of side 1 to the height of the ground.
#include "held_out/terrain.glsl"

layout(location = 0) in vec3 position;

layout(location = 0) out vec3 worldPosition;
layout(location = 1) out vec3 worldNormal;

void main() {
    vec2 point = kSide * (position.xz + vec2(-0.5, 0.5));
    const vec2 kAcross = vec2(0.8, 0);
    worldPosition = vec3(point.x, groundAt(point), point.y);
    worldNormal = vec3(groundAt(point - kAcross) - groundAt(point + kAcross), 2 * kAcross.x,
                       groundAt(point - kAcross.yx) - groundAt(point + kAcross.yx));
    gl_Position = camera.viewProjection * vec4(worldPosition, 1);
}
