#version 450
#extension GL_GOOGLE_include_directive : require
// A translucent rounded box with a smooth edge, a little brighter towards the top.
#include "scenes/interface_box.glsl"

layout(location = 0) out vec4 result;

void main() {
    float pixelsPerUnit = camera.sizePixels.y / 18;
    float alpha = object.color.a * clamp(-distanceOutsideBox() * pixelsPerUnit, 0, 1);
    result = vec4(object.color.rgb * (0.82 + 0.18 * textureUv.y), 1) * alpha;
}
