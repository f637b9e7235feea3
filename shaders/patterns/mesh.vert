#version 450
// Positions from a vertex buffer.

layout(location = 0) in vec3 position;
layout(location = 0) out vec2 uv;
layout(location = 1) flat out vec4 tint;

void main() {
    uv = position.xy;
    tint = vec4(position.zxy, 1);
    gl_Position = vec4(2 * position.xy - 1, position.z, 1);
}
