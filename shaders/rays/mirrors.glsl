// What the shaders of the scene ray-mirrors share. The object's parameters are the light's position.
#extension GL_EXT_ray_tracing : require
#include "kit/shading.glsl"
#include "kit/uniforms.glsl"

layout(set = 0, binding = 1) uniform accelerationStructureEXT world;

// What a ray has met.
struct Surface {
    vec3 light;
    vec3 reflectance;  // zero for the sky
    vec3 normal;
    float t;
};

const float kGap = 0.01;
const int kSkyMiss = 0;
const int kLightMiss = 1;
