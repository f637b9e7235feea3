#version 450
#extension GL_GOOGLE_include_directive : require
// A billboard that circles the galaxy's centre, the faster the nearer.
#include "kit/billboard.glsl"

struct Particle {
    vec4 orbit;  // radius, angle, height, size
    vec4 color;
};

layout(set = 1, binding = 1) readonly buffer Particles { Particle particles[]; };

void main() {
    Particle particle = particles[gl_InstanceIndex];
    float angle = particle.orbit.y - camera.seconds * 2 / (6 + particle.orbit.x);
    vec2 place = particle.orbit.x * vec2(cos(angle), sin(angle));
    emitBillboard(vec3(place.x, particle.orbit.z, place.y), particle.orbit.w, particle.color);
}
