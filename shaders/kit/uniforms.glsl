// The camera and the push constants that every graphics pipeline of the gallery has.

layout(set = 0, binding = 0) uniform Camera {
    mat4 viewProjection;
    vec3 eye;
    float seconds;
    vec2 sizePixels;
} camera;

layout(push_constant) uniform Object {
    mat4 model;
    vec4 color;
    vec4 parameters;
} object;
