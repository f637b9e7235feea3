#version 450
// A tinted texture, premultiplied.

layout(set = 1, binding = 0) uniform sampler2D sprite;
layout(location = 0) in vec2 uv;
layout(location = 1) flat in vec4 tint;
layout(location = 0) out vec4 result;

void main() { result = tint * texture(sprite, uv); }
