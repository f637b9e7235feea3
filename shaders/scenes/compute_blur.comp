#version 450
#extension GL_GOOGLE_include_directive : require
// A Gaussian blur along rows, or along columns if `parameters.x` is set. A workgroup shares one run of texels.
#include "kit/uniforms.glsl"

const int kRun = 128;
const int kRadius = 16;

layout(local_size_x = kRun) in;
layout(set = 1, binding = 0, rgba8) readonly uniform image2D source;
layout(set = 1, binding = 1, rgba8) writeonly uniform image2D blurred;
shared vec4 run[kRun + 2 * kRadius];

ivec2 texelAt(int along) {
    ivec2 texel = ivec2(along, gl_WorkGroupID.y);
    return object.parameters.x == 0 ? texel : texel.yx;
}

void main() {
    ivec2 size = imageSize(source);
    int first = int(gl_WorkGroupID.x) * kRun;
    int own = int(gl_LocalInvocationIndex);
    for (int i = own; i < run.length(); i += kRun) {
        run[i] = imageLoad(source, clamp(texelAt(first - kRadius + i), ivec2(0), size - 1));
    }
    barrier();

    vec4 sum = vec4(0);
    float weights = 0;
    for (int offset = -kRadius; offset <= kRadius; ++offset) {
        float weight = exp2(-4.0 * offset * offset / (kRadius * kRadius));
        sum += weight * run[own + kRadius + offset];
        weights += weight;
    }
    ivec2 texel = texelAt(first + own);
    if (all(lessThan(texel, size))) imageStore(blurred, texel, sum / weights);
}
