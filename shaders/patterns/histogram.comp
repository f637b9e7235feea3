#version 450

layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer Source { uint source[]; };
layout(binding = 1) buffer Histogram { uint bins[256]; };

void main() { atomicAdd(bins[source[gl_GlobalInvocationID.x] & 255], 1); }
