// For the closest-hit shaders: lights a surface, with a ray for its shadow.
#include "rays/mirrors.glsl"

layout(location = 0) rayPayloadInEXT Surface surface;
layout(location = 1) rayPayloadEXT bool seesLight;

vec3 hitPosition() { return gl_WorldRayOriginEXT + gl_HitTEXT * gl_WorldRayDirectionEXT; }

void shade(vec3 albedo, vec3 reflectance, vec3 normal) {
    vec3 offset = object.parameters.xyz - hitPosition();
    vec3 direct = blinnPhong(albedo, normal, normalize(offset), -gl_WorldRayDirectionEXT);
    seesLight = false;
    if (direct != vec3(0)) {
        traceRayEXT(world, gl_RayFlagsTerminateOnFirstHitEXT | gl_RayFlagsSkipClosestHitShaderEXT, 0xff, 0, 0,
                    kLightMiss, hitPosition(), kGap, normalize(offset), length(offset), 1);
    }
    float falloff = seesLight ? 260 / (160 + dot(offset, offset)) : 0;
    surface = Surface(0.06 * albedo + falloff * direct, reflectance, normal, gl_HitTEXT);
}
