#version 450
#extension GL_GOOGLE_include_directive : require
// Moves each face that is turned from the light far away. The flat quads between faces then open along the silhouette.
#include "kit/uniforms.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 faceNormal;

// The near cap lies just under the lit surface, which would otherwise shadow itself.
const float kNearCap = 0.04;
const float kFarCap = 20;

void main() {
    vec3 worldPosition = (object.model * vec4(position, 1)).xyz;
    vec3 away = normalize(worldPosition - object.parameters.xyz);
    bool turnedAway = dot(mat3(object.model) * faceNormal, away) > 0;
    gl_Position = camera.viewProjection * vec4(worldPosition + away * (turnedAway ? kFarCap : kNearCap), 1);
}
