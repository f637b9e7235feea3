#version 450

layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer Source { vec4 source[]; };
layout(binding = 1) writeonly buffer Destination { vec4 destination[]; };

void main() { destination[gl_GlobalInvocationID.x] = 2 * source[gl_GlobalInvocationID.x] + vec4(1, 2, 3, 4); }
