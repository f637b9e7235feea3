#version 450
#extension GL_GOOGLE_include_directive : require
// Keeps the pixels whose kind of land is `parameters.y`. `parameters.x` is the number of kinds.
#include "scenes/export_terrain.glsl"

void main() {
    if (int(clamp(terrainHeight(), 0, 0.99) * object.parameters.x) != int(object.parameters.y)) discard;
}
