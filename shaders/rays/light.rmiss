#version 460
#extension GL_EXT_ray_tracing : require
// A ray towards the light has met nothing.

layout(location = 1) rayPayloadInEXT bool seesLight;

void main() { seesLight = true; }
