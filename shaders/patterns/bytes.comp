#version 450
// A filter over 8-bit samples.
#extension GL_EXT_shader_8bit_storage : require

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Source { uint8_t source[]; };
layout(binding = 1) writeonly buffer Destination { uint8_t destination[]; };

void main() {
    uint at = gl_GlobalInvocationID.x;
    destination[at] = uint8_t((uint(source[at]) + 2 * uint(source[at + 1]) + uint(source[at + 2])) / 4);
}
