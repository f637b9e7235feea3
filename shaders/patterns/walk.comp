#version 450
// Walks a table until it meets a mark: each invocation takes its own way, and its own number of steps.

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Source { uint source[]; };
layout(binding = 1) writeonly buffer Destination { uint destination[]; };

void main() {
    uint at = gl_GlobalInvocationID.x;
    for (uint steps = 0; steps < 32; ++steps) {
        uint entry = source[at % 65536];
        if (entry >> 29 == 0) break;
        at = entry + steps;
    }
    destination[gl_GlobalInvocationID.x] = at;
}
