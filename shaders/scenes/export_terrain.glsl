// The height of a drifting landscape, in about 0..1.
#include "kit/shading.glsl"
#include "kit/uniforms.glsl"

layout(location = 0) in vec2 point;

float terrainHeight() { return 0.45 + 0.5 * swirl(0.33 * point, camera.seconds, 8); }
