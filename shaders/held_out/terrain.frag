#version 450
#extension GL_GOOGLE_include_directive : require
// Rock projected along all three axes, grass where it is flat, and soft shadows by a march towards the sun.
#include "held_out/terrain.glsl"
#include "kit/shading.glsl"

layout(set = 1, binding = 1) uniform sampler2D rockMap;

layout(location = 0) in vec3 worldPosition;
layout(location = 1) in vec3 worldNormal;

layout(location = 0) out vec4 color;

const vec3 kTowardsLowSun = normalize(vec3(0.8, 0.35, 0.3));

float sunlight() {
    float light = 1;
    for (float reach = 1; reach < 20 && light > 0; reach *= 1.7) {
        vec3 point = worldPosition + reach * kTowardsLowSun;
        light = min(light, 0.5 + 3 * (point.y - groundAt(point.xz)) / reach);
    }
    return max(light, 0);
}

void main() {
    vec3 normal = normalize(worldNormal);
    vec3 shares = normal * normal;
    vec3 place = 0.12 * worldPosition;
    vec3 rock = shares.x * texture(rockMap, place.yz).rgb + shares.y * texture(rockMap, place.xz).rgb +
                shares.z * texture(rockMap, place.xy).rgb;
    vec3 albedo = decode(rock) * mix(vec3(1), vec3(0.45, 0.9, 0.3), smoothstep(0.75, 0.95, normal.y));
    color = encode(albedo * (vec3(0.16, 0.2, 0.3) + 1.6 * sunlight() * max(dot(normal, kTowardsLowSun), 0)));
}
