#version 450
// Each workgroup counts in shared memory, and then adds its counts to the histogram.

layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer Source { uint source[]; };
layout(binding = 1) buffer Histogram { uint bins[256]; };

shared uint counts[256];

void main() {
    counts[gl_LocalInvocationIndex] = 0;
    barrier();
    for (uint part = 0; part < 16; ++part) {
        atomicAdd(counts[source[(gl_WorkGroupID.x * 16 + part) * 256 + gl_LocalInvocationIndex] & 255], 1);
    }
    barrier();
    atomicAdd(bins[gl_LocalInvocationIndex], counts[gl_LocalInvocationIndex]);
}
