#version 450
// One step of a bloom's chain.

layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) uniform sampler2D source;
layout(binding = 1, rgba16f) writeonly uniform image2D destination;

void main() {
    vec2 texel = 1.0 / imageSize(destination);
    vec2 centre = (gl_GlobalInvocationID.xy + 0.5) * texel;
    vec4 sum = vec4(0);
    for (int tap = 0; tap < 4; ++tap) sum += textureLod(source, centre + (vec2(tap & 1, tap >> 1) - 0.5) * texel, 0);
    imageStore(destination, ivec2(gl_GlobalInvocationID.xy), sum / 4);
}
