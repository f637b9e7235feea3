// The interface of a fragment shader that follows rectangles.vert.
#include "patterns/common.glsl"

layout(location = 0) in vec2 uv;
layout(location = 1) flat in vec4 tint;
layout(location = 0) out vec4 color;

// A turned plane that recedes, so that a texture on it is read across its rows, and at several levels of detail.
vec2 receding() { return mat2(0.96, 0.28, -0.28, 0.96) * uv * (1.2 + 1.1 * uv.y) - 0.2; }

// Of the taps of a small filter.
const vec2 kOffsets[4] = {{0, 0}, {0.011, 0.003}, {-0.004, 0.009}, {0.007, -0.012}};
