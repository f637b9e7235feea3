#version 450
#extension GL_GOOGLE_include_directive : require
// Fills the G-buffer, and starts the sum of light. `parameters.x` is the material's number.
#include "kit/stage.glsl"

layout(location = 0) out vec4 albedo;
layout(location = 1) out vec4 normal;
layout(location = 2) out vec4 position;
layout(location = 3) out vec4 light;

void main() {
    albedo = vec4(propAlbedo(), 1);
    normal = vec4(normalize(worldNormal), object.parameters.x);
    position = vec4(worldPosition, 1);
    light = vec4(0.6 * moonlight(albedo.rgb, normal.xyz) * (1 - smoothstep(5, 18, length(worldPosition))), 1);
}
