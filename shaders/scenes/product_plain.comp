#version 450
// The product of product_matrices.spvasm, for a driver without cooperative matrices. An invocation sums 8 x 2 elements.

layout(local_size_x = 32) in;
layout(constant_id = 0) const uint kSide = 1024;
layout(constant_id = 1) const uint kTerms = 512;
layout(set = 1, binding = 0) readonly buffer A { uint a[]; };
layout(set = 1, binding = 1) readonly buffer B { uint b[]; };
layout(set = 1, binding = 2) writeonly buffer C { vec2 c[]; };

void main() {
    uint pair = gl_GlobalInvocationID.x, top = 8 * gl_WorkGroupID.y;
    vec2 sums[8];
    for (uint i = 0; i < 8; ++i) sums[i] = vec2(0);
    for (uint term = 0; term < kTerms; term += 2) {
        vec2 even = unpackHalf2x16(b[term * kSide / 2 + pair]), odd = unpackHalf2x16(b[(term + 1) * kSide / 2 + pair]);
        for (uint i = 0; i < 8; ++i) {
            vec2 factors = unpackHalf2x16(a[((top + i) * kTerms + term) / 2]);
            sums[i] += factors.x * even + factors.y * odd;
        }
    }
    for (uint i = 0; i < 8; ++i) c[(top + i) * kSide / 2 + pair] = sums[i];
}
