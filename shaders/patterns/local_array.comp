#version 450
// A stack that is sized for the worst case, and holds a few entries.

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Source { uint source[]; };
layout(binding = 1) writeonly buffer Destination { uint destination[]; };

void main() {
    uint stack[256];
    uint value = source[gl_GlobalInvocationID.x];
    uint depth = 1 + value % 4;
    for (uint entry = 0; entry < depth; ++entry) stack[entry] = value >> entry;
    while (depth > 0) value = 3 * value + stack[--depth];
    destination[gl_GlobalInvocationID.x] = value;
}
