#version 450
#extension GL_GOOGLE_include_directive : require
// Plants a card for each instance, on a sunflower's spiral, and bends its top in the wind.
#include "kit/uniforms.glsl"

layout(location = 0) in vec3 position;
layout(location = 0) out vec2 uv;
layout(location = 1) flat out vec3 tint;

void main() {
    float turn = 6.2831853 * float(gl_InstanceIndex * 1597 % 4181) / 4181;
    vec2 outward = vec2(cos(turn), sin(turn));
    vec2 root = 0.17 * sqrt(float(gl_InstanceIndex)) * outward;
    uv = 0.5 + 0.5 * position.xy;
    float sway = 0.25 * uv.y * sin(2 * camera.seconds + 0.6 * root.x);
    vec2 place = root + 0.5 * position.x * vec2(-outward.y, outward.x) + sway;
    tint = mix(vec3(0.3, 0.62, 0.2), vec3(0.7, 0.72, 0.25), 0.5 + 0.5 * sin(0.5 * root.x) * sin(0.4 * root.y));
    gl_Position = camera.viewProjection * vec4(place.x, 1.1 * uv.y, place.y, 1);
}
