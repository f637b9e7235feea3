#version 450
// Positions that are already in clip space.

layout(location = 0) in vec3 position;

void main() { gl_Position = vec4(position, 1); }
