#version 450
// Packs sample 0 of a multisampled stencil image into bytes. A workgroup takes about a row.

layout(local_size_x = 64) in;
layout(set = 1, binding = 0) uniform usampler2DMS stencil;
layout(set = 1, binding = 1) writeonly buffer Bytes { uint words[]; };

void main() {
    ivec2 size = textureSize(stencil);
    int lastPixel = size.x * size.y - 1;
    int stride = int(gl_NumWorkGroups.x * gl_WorkGroupSize.x);
    for (int word = int(gl_GlobalInvocationID.x); 4 * word <= lastPixel; word += stride) {
        uint bytes = 0;
        for (int i = 0; i < 4; ++i) {
            int pixel = min(4 * word + i, lastPixel);
            bytes |= texelFetch(stencil, ivec2(pixel % size.x, pixel / size.x), 0).r << (8 * i);
        }
        words[word] = bytes;
    }
}
