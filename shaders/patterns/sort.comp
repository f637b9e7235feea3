#version 450
// A bitonic sort of each workgroup's 256 keys.

layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer Source { uint source[]; };
layout(binding = 1) writeonly buffer Destination { uint destination[]; };

shared uint keys[256];

void main() {
    uint lane = gl_LocalInvocationIndex;
    keys[lane] = source[gl_GlobalInvocationID.x];
    barrier();
    for (uint run = 2; run <= 256; run *= 2) {
        for (uint distance = run / 2; distance > 0; distance /= 2) {
            uint partner = lane ^ distance;
            if (partner > lane) {
                uint low = keys[lane];
                uint high = keys[partner];
                if ((low > high) == ((lane & run) == 0)) {
                    keys[lane] = high;
                    keys[partner] = low;
                }
            }
            barrier();
        }
    }
    destination[gl_GlobalInvocationID.x] = keys[lane];
}
