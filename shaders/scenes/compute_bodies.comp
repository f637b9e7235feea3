#version 450
// One step of gravity between all pairs of bodies, a tile of them at a time through shared memory.

const uint kTile = 128;
const float kSoftening = 0.3;
const float kStepSeconds = 0.4;

layout(local_size_x = kTile) in;
layout(set = 1, binding = 0) readonly buffer Before { vec4 bodies[]; };  // position and mass
layout(set = 1, binding = 1) writeonly buffer After { vec4 moved[]; };   // position and strength of the pull
shared vec4 tile[kTile];

void main() {
    vec3 position = bodies[gl_GlobalInvocationID.x].xyz;
    vec3 pull = vec3(0);
    for (uint first = 0; first < gl_NumWorkGroups.x * kTile; first += kTile) {
        tile[gl_LocalInvocationIndex] = bodies[first + gl_LocalInvocationIndex];
        barrier();
        for (uint i = 0; i < kTile; ++i) {
            vec3 offset = tile[i].xyz - position;
            float nearness = inversesqrt(dot(offset, offset) + kSoftening);
            pull += offset * (tile[i].w * nearness * nearness * nearness);
        }
        barrier();
    }
    moved[gl_GlobalInvocationID.x] = vec4(position + 0.5 * kStepSeconds * kStepSeconds * pull, length(pull));
}
