#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_ARB_shader_stencil_export : require
#include "patterns/fragment.glsl"

void main() { gl_FragStencilRefARB = int(4 * uv.x) + int(4 * tint.r); }
