// Vectors, transforms, colours, and randomness, all of which give the same bits with every compiler and CPU.
#pragma once

#include <cstdint>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/mat4x4.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>

namespace gallery {

using glm::mat4;
using glm::vec2;
using glm::vec3;
using glm::vec4;

constexpr float kTurn = 6.2831853F;
constexpr vec3 kUp{0, 1, 0};

// The last bit of the C library's own depends on its version, on the CPU, and on what the compiler folds.
float sine(float radians);
float cosine(float radians);

mat4 translation(vec3 offset);
mat4 rotation(float radians, vec3 axis);
mat4 scaling(vec3 factors);
// Scales, then turns about `axis`, then moves.
mat4 placement(vec3 position, float scale, float radians = 0, vec3 axis = kUp);
// Right-handed with y up, so that counter-clockwise triangles face the front.
mat4 perspectiveView(vec3 eye, vec3 target, float aspect);

vec2 onCircle(float radians);
// A point that circles the y axis.
vec3 orbit(float radians, float radius, float height);

// A cycle of pleasant colours with period 1.
vec3 palette(float phase);

// Fractal value noise in 0..1 with period 1; `cells` is the number of its coarsest cells across.
float tilingNoise(vec2 point, int cells);

// Draw one number a statement, or inside braces: the order of a function's arguments is up to the compiler.
class Random {
public:
    explicit Random(uint32_t seed) : counter_(seed << 24) {}
    float uniform(float low = 0, float high = 1);
    vec3 inBox(vec3 low, vec3 high);
    vec3 direction();

private:
    uint32_t counter_;
};

}  // namespace gallery
