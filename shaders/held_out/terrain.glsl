// The height of the ground, for both stages of the terrain.
#include "kit/uniforms.glsl"

const float kSide = 60;

layout(set = 1, binding = 0) uniform sampler2D heightMap;

float groundAt(vec2 point) { return 16 * textureLod(heightMap, point / kSide, 0).r - 6; }
