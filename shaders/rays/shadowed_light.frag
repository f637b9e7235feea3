#version 460
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_ray_query : require
// One point light, where a ray towards it meets nothing.
#include "scenes/point_light.glsl"

layout(set = 1, binding = 2) uniform accelerationStructureEXT casters;
layout(location = 0) out vec4 result;

// As deep as the near cap of a shadow volume lies, so that a lit surface does not shadow itself.
const float kGap = 0.04;

void main() {
    result = pointLight();
    if (result.rgb == vec3(0)) return;
    vec3 offset = object.parameters.xyz - worldPosition;
    rayQueryEXT query;
    rayQueryInitializeEXT(query, casters, gl_RayFlagsTerminateOnFirstHitEXT, 0xff, worldPosition, kGap,
                          normalize(offset), length(offset));
    while (rayQueryProceedEXT(query)) {}
    if (rayQueryGetIntersectionTypeEXT(query, true) != gl_RayQueryCommittedIntersectionNoneEXT) result = vec4(0);
}
