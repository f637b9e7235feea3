#version 460
// Copies the traced picture to the canvas.

layout(set = 1, binding = 0, rgba8) uniform readonly image2D picture;
layout(location = 0) out vec4 result;

void main() { result = imageLoad(picture, ivec2(gl_FragCoord.xy)); }
