#include "gallery/kit/math.h"

#include <bit>
#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>
#include <initializer_list>
#include <numbers>

namespace gallery {
namespace {

// Taylor's series around the nearest multiple of pi; within 1e-9.
float sineOfHalfTurns(double halfTurns) {
    // A sum with this has no fraction, and its whole part in the lowest bits.
    constexpr double kRounder = 0x1.8p52;
    const double rounded = halfTurns + kRounder;
    const double x = (halfTurns - (rounded - kRounder)) * std::numbers::pi;
    double sum = 1.0 / 6227020800;
    for (const double term : {-1.0 / 39916800, 1.0 / 362880, -1.0 / 5040, 1.0 / 120, -1.0 / 6, 1.0}) {
        sum = sum * (x * x) + term;
    }
    return static_cast<float>(std::bit_cast<uint64_t>(rounded) % 2 == 0 ? x * sum : -x * sum);
}

// An integer hash, as a number in 0..1.
float scramble(uint32_t bits) {
    for (int round = 0; round < 3; ++round) bits = (bits ^ bits >> 15) * 0x9e3779b1U + 1;
    return static_cast<float>(bits >> 8) * 0x1p-24F;
}

float valueNoise(vec2 point, int cells) {
    const vec2 scaled = glm::fract(point) * static_cast<float>(cells);
    const glm::ivec2 cell(scaled);
    const vec2 weight = glm::smoothstep(0.0F, 1.0F, glm::fract(scaled));
    const auto corner = [&](int x, int y) {
        return scramble((cell.x + x) % cells + ((cell.y + y) % cells << 10) + (cells << 20));
    };
    return glm::mix(glm::mix(corner(0, 0), corner(1, 0), weight.x), glm::mix(corner(0, 1), corner(1, 1), weight.x),
                    weight.y);
}

}  // namespace

float sine(float radians) { return sineOfHalfTurns(radians * std::numbers::inv_pi); }

float cosine(float radians) { return sineOfHalfTurns(radians * std::numbers::inv_pi + 0.5); }

mat4 translation(vec3 offset) { return glm::translate(mat4(1), offset); }

mat4 rotation(float radians, vec3 axis) {
    const vec2 turned = onCircle(radians);
    const vec3 unit = glm::normalize(axis);
    const vec3 along = (1 - turned.x) * unit;
    const vec3 across = turned.y * unit;
    return {vec4(along * unit.x + vec3(turned.x, across.z, -across.y), 0),
            vec4(along * unit.y + vec3(-across.z, turned.x, across.x), 0),
            vec4(along * unit.z + vec3(across.y, -across.x, turned.x), 0), vec4(0, 0, 0, 1)};
}

mat4 scaling(vec3 factors) { return glm::scale(mat4(1), factors); }

mat4 placement(vec3 position, float scale, float radians, vec3 axis) {
    mat4 placed = glm::scale(rotation(radians, axis), vec3(scale));
    placed[3] = vec4(position, 1);
    return placed;
}

mat4 perspectiveView(vec3 eye, vec3 target, float aspect) {
    constexpr float kNear = 0.5F;
    const float top = kNear * sine(kTurn / 16) / cosine(kTurn / 16);
    // Vulkan's y points down the image.
    return glm::frustum(-top * aspect, top * aspect, top, -top, kNear, 200.0F) * glm::lookAt(eye, target, kUp);
}

vec2 onCircle(float radians) { return {cosine(radians), sine(radians)}; }

vec3 orbit(float radians, float radius, float height) {
    return {radius * sine(radians), height, radius * cosine(radians)};
}

vec3 palette(float phase) {
    const vec3 radians = kTurn * (phase + vec3(0, 0.68F, 0.42F));
    return 0.55F + 0.42F * vec3(cosine(radians.r), cosine(radians.g), cosine(radians.b));
}

float tilingNoise(vec2 point, int cells) {
    return (4 * valueNoise(point, cells) + 2 * valueNoise(point, 2 * cells) + valueNoise(point, 4 * cells)) / 7;
}

float Random::uniform(float low, float high) { return low + (high - low) * scramble(counter_++); }

vec3 Random::inBox(vec3 low, vec3 high) {
    return {uniform(low.x, high.x), uniform(low.y, high.y), uniform(low.z, high.z)};
}

vec3 Random::direction() {
    const float height = uniform(-1, 1);
    return orbit(uniform(0, kTurn), std::sqrt(1 - height * height), height);
}

}  // namespace gallery
