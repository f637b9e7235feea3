#version 450
#extension GL_GOOGLE_include_directive : require
// Places a mesh, for the inputs of mesh_inputs.glsl.
#include "kit/uniforms.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec3 tangent;
layout(location = 3) in vec2 uv;
layout(location = 0) out vec3 worldPosition;
layout(location = 1) out vec3 worldNormal;
layout(location = 2) out vec3 worldTangent;
layout(location = 3) out vec2 textureUv;
// So that a depth pre-pass and a later EQUAL test agree.
invariant gl_Position;

void main() {
    worldPosition = (object.model * vec4(position, 1)).xyz;
    worldNormal = mat3(object.model) * normal;
    worldTangent = mat3(object.model) * tangent;
    textureUv = uv;
    gl_Position = camera.viewProjection * vec4(worldPosition, 1);
}
