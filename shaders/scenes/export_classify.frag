#version 450
#extension GL_GOOGLE_include_directive : require
// Writes each pixel's kind of land to the stencil. `parameters.x` is the number of kinds.
#extension GL_ARB_shader_stencil_export : require
#include "scenes/export_terrain.glsl"

void main() { gl_FragStencilRefARB = int(clamp(terrainHeight(), 0, 0.99) * object.parameters.x); }
