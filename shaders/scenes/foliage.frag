#version 450
// Blades of grass, cut out of a card.

layout(set = 1, binding = 0) uniform sampler2D blades;
layout(location = 0) in vec2 uv;
layout(location = 1) flat in vec3 tint;
layout(location = 0) out vec4 result;

void main() {
    vec4 texel = texture(blades, uv);
    if (texel.a < 0.5) discard;
    result = vec4(tint * texel.rgb, 1);
}
