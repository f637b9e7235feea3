#version 450
// A matrix of 4-bit weights times a vector, as a language model has it: a workgroup for each row of 64 blocks.
#extension GL_EXT_shader_8bit_storage : require
#extension GL_EXT_shader_16bit_storage : require

struct Block {
    float16_t scale;
    uint8_t pairs[16];
};

layout(local_size_x = 32) in;
layout(binding = 0) readonly buffer Source { Block source[]; };
layout(binding = 1) writeonly buffer Destination { float destination[]; };
layout(binding = 2) readonly buffer Vector { float vector[]; };

shared float sums[32];

void main() {
    uint lane = gl_LocalInvocationIndex;
    float sum = 0;
    for (uint column = lane; column < 64; column += 32) {
        uint block = 64 * gl_WorkGroupID.x + column;
        float blockSum = 0;
        for (uint i = 0; i < 16; ++i) {
            uint pair = uint(source[block].pairs[i]);
            blockSum += (float(pair & 15) - 8) * vector[32 * column + i];
            blockSum += (float(pair >> 4) - 8) * vector[32 * column + i + 16];
        }
        sum += float(source[block].scale) * blockSum;
    }
    sums[lane] = sum;
    for (uint stride = 16; stride > 0; stride /= 2) {
        barrier();
        if (lane < stride) sums[lane] += sums[lane + stride];
    }
    if (lane == 0) destination[gl_WorkGroupID.x] = sums[0];
}
