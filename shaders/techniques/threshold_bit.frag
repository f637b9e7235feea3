#version 450
#extension GL_GOOGLE_include_directive : require
// Keeps the pixels whose threshold has bit `parameters.x` set. Each third of the image has its own pattern, in which
// the 64 thresholds are equally common.
#include "kit/uniforms.glsl"

layout(location = 0) in vec2 point;

uint scattered(uvec2 cell) {
    uint bits = cell.x + 1024 * cell.y;
    for (int step = 0; step < 3; ++step) bits = (bits ^ bits >> 15) * 0x9e3779b1u + 1;
    return bits >> 26;
}

// An 8x8 Bayer matrix.
uint dithered(uvec2 pixel) {
    uint threshold = 0;
    for (int bit = 0; bit < 3; ++bit) {
        threshold = 4 * threshold + 2 * ((pixel.x ^ pixel.y) >> bit & 1) + (pixel.y >> bit & 1);
    }
    return threshold;
}

uint slanted(vec2 place) { return uint(64 * fract((place.y + 0.5 * place.x) / 6)); }

void main() {
    uvec2 pixel = uvec2(gl_FragCoord.xy);
    uint third = 3 * pixel.x / uint(camera.sizePixels.x);
    uint threshold = third == 0 ? scattered(uvec2(2.5 * (point + 16))) : third == 1 ? dithered(pixel) : slanted(point);
    if ((threshold >> uint(object.parameters.x) & 1) == 0) discard;
}
