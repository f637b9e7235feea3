#version 450
// Each vertex follows four of 64 bones.

struct Vertex {
    vec3 position;
    uint bones;
    vec4 weights;
};

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Source { Vertex source[]; };
layout(binding = 1) writeonly buffer Destination { vec4 destination[]; };
layout(binding = 2) uniform Skeleton { mat4 matrices[64]; };

void main() {
    Vertex vertex = source[gl_GlobalInvocationID.x];
    vec4 sum = vec4(0);
    for (int bone = 0; bone < 4; ++bone) {
        sum += vertex.weights[bone] * (matrices[vertex.bones >> 6 * bone & 63] * vec4(vertex.position, 1));
    }
    destination[gl_GlobalInvocationID.x] = sum;
}
