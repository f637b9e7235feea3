#include "gallery/kit/math.h"

#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>

namespace gallery {
namespace {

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

mat4 translation(vec3 offset) { return glm::translate(mat4(1), offset); }

mat4 rotation(float radians, vec3 axis) { return glm::rotate(mat4(1), radians, axis); }

mat4 scaling(vec3 factors) { return glm::scale(mat4(1), factors); }

mat4 placement(vec3 position, float scale, float radians, vec3 axis) {
    return glm::scale(glm::rotate(translation(position), radians, axis), vec3(scale));
}

mat4 perspectiveView(vec3 eye, vec3 target, float aspect) {
    // Vulkan's y points down the image.
    return scaling({1, -1, 1}) * glm::perspective(kTurn / 8, aspect, 0.5F, 200.0F) * glm::lookAt(eye, target, kUp);
}

vec2 onCircle(float radians) { return {std::cos(radians), std::sin(radians)}; }

vec3 orbit(float radians, float radius, float height) {
    return {radius * std::sin(radians), height, radius * std::cos(radians)};
}

vec3 palette(float phase) { return 0.55F + 0.42F * glm::cos(kTurn * (phase + vec3(0, 0.68F, 0.42F))); }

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
