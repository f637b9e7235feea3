#version 450
#extension GL_GOOGLE_include_directive : require
// Cuts the corners off a clip's rectangle.
#include "scenes/interface_box.glsl"

void main() {
    if (distanceOutsideBox() > 0) discard;
}
