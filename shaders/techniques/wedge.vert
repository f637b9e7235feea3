#version 450
#extension GL_GOOGLE_include_directive : require
// Bends a cube into a wedge that holds the penumbra of one silhouette edge. Its side at z = -1 shrinks to the edge.
// `parameters` is the light's centre and radius.
#include "kit/uniforms.glsl"

layout(set = 1, binding = 1) readonly buffer Edges { vec4 ends[]; };
layout(location = 0) in vec3 corner;
layout(location = 0) flat out vec3 start;
layout(location = 1) flat out vec3 end;

// In distances from the light to the edge: enough to pass through the ground.
const float kLength = 1.5;

void main() {
    start = ends[2 * gl_InstanceIndex].xyz;
    end = ends[2 * gl_InstanceIndex + 1].xyz;
    vec3 point = corner.x < 0 ? start : end;
    if (corner.z > 0) {
        vec3 along = normalize(end - start);
        vec3 across = cross(normalize(0.5 * (start + end) - object.parameters.xyz), along);
        float spread = 1.25 * kLength * object.parameters.w;
        point += kLength * (point - object.parameters.xyz);
        point += spread * (corner.x * along / max(length(across), 0.2) + corner.y * normalize(across));
    }
    gl_Position = camera.viewProjection * vec4(point, 1);
}
