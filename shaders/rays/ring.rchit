#version 460
#extension GL_GOOGLE_include_directive : require
// A ring of tinted metal.
#include "rays/surface.glsl"

layout(set = 0, binding = 3) readonly buffer Normals { vec4 cornerNormals[]; };
hitAttributeEXT vec2 weights;

void main() {
    int first = 3 * gl_PrimitiveID;
    vec3 normal = (1 - weights.x - weights.y) * cornerNormals[first].xyz + weights.x * cornerNormals[first + 1].xyz +
                  weights.y * cornerNormals[first + 2].xyz;
    vec3 tint = decode(palette(0.13 * gl_InstanceID));
    shade(0.5 * tint, 0.15 + 0.5 * tint, normalize(mat3(gl_ObjectToWorldEXT) * normal));
}
