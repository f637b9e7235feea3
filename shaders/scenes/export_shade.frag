#version 450
#extension GL_GOOGLE_include_directive : require
// Paints one kind of land, in the object's colour.
#include "scenes/export_terrain.glsl"

layout(constant_id = 0) const bool kWater = false;
layout(location = 0) out vec4 result;

void main() {
    float height = terrainHeight();
    vec2 slope = vec2(dFdx(height), dFdy(height)) * camera.sizePixels;
    float light = 1;
    if (kWater) {
        light += 0.3 * height + 0.04 * sin(110 * height - 3 * camera.seconds);
    } else {
        light += clamp(0.035 * (slope.x + slope.y), -0.4, 0.4);
    }
    result = vec4(object.color.rgb * light, 1);
}
