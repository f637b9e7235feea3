#version 450
#extension GL_GOOGLE_include_directive : require
// A prop in the sun. `parameters` is the haze's colour, and the distance at which it hides all.
#include "kit/stage.glsl"

layout(location = 0) out vec4 result;

void main() {
    vec3 light = daylight(propAlbedo(), normalize(worldNormal), towardsEye());
    result = throughHaze(light, object.parameters.rgb, object.parameters.w);
}
