#version 450
// The softmax of each row of 128, by subgroups of any size.
#extension GL_KHR_shader_subgroup_arithmetic : require

layout(local_size_x = 128) in;
layout(binding = 0) readonly buffer Source { float source[]; };
layout(binding = 1) writeonly buffer Destination { float destination[]; };

shared float sums[128];

void main() {
    float weight = exp(4 * source[gl_GlobalInvocationID.x]);
    float sum = subgroupAdd(weight);
    if (subgroupElect()) sums[gl_SubgroupID] = sum;
    barrier();
    sum = 0;
    for (uint subgroup = 0; subgroup < gl_NumSubgroups; ++subgroup) sum += sums[subgroup];
    destination[gl_GlobalInvocationID.x] = 128 * weight / sum;
}
