// What all shaders of the patterns share.
layout(push_constant) uniform Push {
    uint index;  // of the first rectangle or element
    uint count;
    float size;  // of a rectangle, as a share of the target's width
    float turn;  // of a rectangle, in radians
} push;

uint hash(uint seed) {
    seed = (seed + 1) * 0x9e3779b1u;
    seed = (seed ^ seed >> 15) * 0x2c1b3c6du;
    return seed ^ seed >> 13;
}
