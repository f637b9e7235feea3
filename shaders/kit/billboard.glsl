// The vertex shader's part of a sprite.frag billboard: six vertices that face the camera.
#include "kit/uniforms.glsl"

layout(location = 0) out vec2 uv;
layout(location = 1) flat out vec4 tint;

const vec2 kCorners[6] = vec2[](vec2(0, 0), vec2(1, 0), vec2(1, 1), vec2(0, 0), vec2(1, 1), vec2(0, 1));

void emitBillboard(vec3 centre, float radius, vec4 color) {
    uv = kCorners[gl_VertexIndex];
    tint = color;
    vec3 forward = normalize(centre - camera.eye);
    vec3 right = normalize(cross(forward, vec3(0, 1, 0)));
    vec2 offset = radius * (2 * uv - 1);
    gl_Position = camera.viewProjection * vec4(centre + offset.x * right + offset.y * cross(right, forward), 1);
}
