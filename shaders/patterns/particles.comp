#version 450
// A step of particles of 80 bytes each.

struct Particle {
    vec4 position;
    vec4 velocity;
    vec4 color;
    vec4 spin;
    vec4 life;
};

layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Source { Particle source[]; };
layout(binding = 1) writeonly buffer Destination { Particle destination[]; };

void main() {
    Particle particle = source[gl_GlobalInvocationID.x];
    particle.velocity.y -= 0.1;
    particle.position += 0.016 * particle.velocity;
    particle.color *= particle.life.x;
    particle.life -= 0.016;
    destination[gl_GlobalInvocationID.x] = particle;
}
