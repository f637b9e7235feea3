#version 450
#extension GL_GOOGLE_include_directive : require
// A cell for each query, the hotter the more samples passed. Cells of wholly hidden boxes are dark.
#include "kit/uniforms.glsl"

layout(set = 1, binding = 0) readonly buffer Counts { uint samplesPassed[]; };
layout(location = 3) in vec2 textureUv;
layout(location = 0) out vec4 result;

void main() {
    ivec2 cells = ivec2(object.parameters.xy);
    ivec2 cell = clamp(ivec2(textureUv * cells), ivec2(0), cells - 1);
    float heat = sqrt(samplesPassed[cell.y * cells.x + cell.x] / (camera.sizePixels.x * camera.sizePixels.y)) * 15;
    result = vec4(vec3(0.07, 0.08, 0.16) + clamp(heat * vec3(3, 2, 2) - vec3(0, 0.4, 1.2), 0, 0.84), 1);
}
