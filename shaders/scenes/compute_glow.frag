#version 450
// The stars, over their blurred copy.

layout(set = 1, binding = 0) uniform sampler2D sharp;
layout(set = 1, binding = 1) uniform sampler2D blurred;
layout(location = 0) out vec4 result;

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    result = vec4(vec3(0.02, 0.02, 0.06) + texelFetch(sharp, texel, 0).rgb + 2 * texelFetch(blurred, texel, 0).rgb, 1);
}
