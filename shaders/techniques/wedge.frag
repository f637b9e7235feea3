#version 450
#extension GL_GOOGLE_include_directive : require
// The hard shadow took the light's whole disc to be as its centre is. This corrects that for the part of the disc that
// lies beyond one silhouette edge. `parameters` is the light's centre and radius, and `color` picks its channel.
#include "kit/shading.glsl"
#include "kit/uniforms.glsl"

layout(input_attachment_index = 0, set = 1, binding = 0) uniform subpassInput surface;
layout(location = 0) flat in vec3 start;
layout(location = 1) flat in vec3 end;
layout(location = 0) out vec4 hiddenShare;

// The share of the unit disc that the segment hides from its centre. It is negative if the segment runs clockwise.
float shareBeyond(vec2 a, vec2 b) {
    vec2 along = normalize(b - a);
    float offset = a.x * along.y - a.y * along.x;
    if (!(abs(offset) < 1)) return 0;
    float halfChord = sqrt(1 - offset * offset);
    vec2 span = clamp(vec2(dot(a, along), dot(b, along)), -halfChord, halfChord);
    vec2 angles = atan(span, vec2(abs(offset) + 1e-9));
    float twiceArea = angles.y - angles.x - abs(offset) * (span.y - span.x);
    return (offset < 0 ? -twiceArea : twiceArea) / kTurn;
}

void main() {
    vec3 point = subpassLoad(surface).xyz;
    vec3 towardsLight = object.parameters.xyz - point;
    vec3 w = normalize(towardsLight);
    vec3 u = normalize(cross(w, vec3(0.6, -0.1, 0.8)));
    mat3 axes = mat3(u, cross(w, u), w);
    vec3 a = (start - point) * axes;
    vec3 b = (end - point) * axes;

    // Only what lies towards the light can hide it.
    const float kNear = 0.01;
    if (max(a.z, b.z) <= kNear) discard;
    if (a.z < kNear) a = mix(a, b, (kNear - a.z) / (b.z - a.z));
    if (b.z < kNear) b = mix(b, a, (kNear - b.z) / (a.z - b.z));
    float scale = length(towardsLight) / object.parameters.w;
    hiddenShare = -object.color * shareBeyond(scale * a.xy / a.z, scale * b.xy / b.z);
}
