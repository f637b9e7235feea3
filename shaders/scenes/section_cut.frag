#version 450
#extension GL_GOOGLE_include_directive : require
// A lit solid, less all that is nearer than the plane z = `parameters.x`.
#include "kit/mesh_inputs.glsl"
#include "kit/shading.glsl"

layout(location = 0) out vec4 result;

void main() {
    if (worldPosition.z > object.parameters.x) discard;
    result = encode(daylight(decode(object.color.rgb), normalize(worldNormal), towardsEye()));
}
