#version 450
#extension GL_GOOGLE_include_directive : require
// Like mesh.vert, but it shows what is behind the eye, small and near the top of the image.
#include "kit/uniforms.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec3 tangent;
layout(location = 3) in vec2 uv;
layout(location = 0) out vec3 worldPosition;
layout(location = 1) out vec3 worldNormal;
layout(location = 2) out vec3 worldTangent;
layout(location = 3) out vec2 textureUv;

void main() {
    // Lit as its mirror image, so that the sun shines on the side that the mirror shows.
    const vec3 kMirror = vec3(1, 1, -1);
    worldPosition = kMirror * (object.model * vec4(position, 1)).xyz;
    worldNormal = kMirror * (mat3(object.model) * normal);
    worldTangent = kMirror * (mat3(object.model) * tangent);
    textureUv = uv;
    gl_Position = camera.viewProjection * vec4(worldPosition, 1);
    gl_Position.xy = 0.5 * gl_Position.xy + vec2(0, -0.6) * gl_Position.w;
}
