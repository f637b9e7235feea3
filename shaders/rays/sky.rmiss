#version 460
#extension GL_GOOGLE_include_directive : require
// The sky, which is darker overhead.
#include "rays/mirrors.glsl"

layout(location = 0) rayPayloadInEXT Surface surface;

void main() {
    vec3 light = mix(vec3(0.6, 0.45, 0.35), vec3(0.05, 0.12, 0.35), max(gl_WorldRayDirectionEXT.y, 0));
    surface = Surface(light, vec3(0), vec3(0), 0);
}
