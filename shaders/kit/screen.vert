#version 450
// One triangle that covers the image, at the far plane.

// As the flat camera sees it: x in -16..16, y in -9..9, upwards.
layout(location = 0) out vec2 point;

void main() {
    vec2 corner = 4 * vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) - 1;
    point = corner * vec2(16, -9);
    gl_Position = vec4(corner, 1, 1);
}
