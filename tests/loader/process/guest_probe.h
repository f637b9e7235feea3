// What the two files of guest_probe share.
#pragma once

#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "features/work.h"
#include "support/target.h"

namespace frisket::test {

using Argument = const std::string&;
using Actions = std::map<std::string, void (*)(Argument)>;

// Those of guest_hardships.cpp.
Actions hardshipActions();

constexpr GpuOptions kWithoutLayer{.validation = false};

// Uses every kind of routine, and all the workers. `variant` changes the shader's code.
inline void drawAndCheck(uint32_t variant = 0) {
    constexpr Rgba8 kTexel{10, 20, 30, 40};
    const Image texture({});
    texture.write(std::vector{kTexel});
    const Target target = clearedTarget();
    const std::string shader = "#define PLACE " + std::to_string(variant) + R"(
        layout(binding = 0) uniform sampler2D image;
        layout(location = 0) out vec4 result;
        void main() { result = texture(image, vec2(PLACE)); })";
    target.drawFullScreen({.passOp = VK_STENCIL_OP_REPLACE,
                           .reference = 7,
                           .fragmentShader = shader,
                           .bindings = {sampled(texture.view())}});
    if (target.color() != std::vector(target.pixelCount(), kTexel) ||
        target.stencil() != std::vector<uint8_t>(target.pixelCount(), 7)) {
        throw std::logic_error("the picture is wrong");
    }
}

// "ok", or the command that failed and its result.
inline std::string outcomeOf(const std::function<void()>& work) {
    try {
        work();
        return "ok";
    } catch (const std::runtime_error& failure) {
        return failure.what();
    }
}

inline std::string outcomeOfDrawing(uint32_t variant = 0) {
    return outcomeOf([&] { drawAndCheck(variant); });
}

// A thread that has been joined is still listed for a moment, with PF_EXITING in the ninth field of its state.
inline long threadCount() {
    constexpr unsigned kExiting = 4;
    long count = 0;
    for (const auto& thread : std::filesystem::directory_iterator("/proc/self/task")) {
        std::ifstream state(thread.path() / "stat");
        std::string skipped;
        for (int field = 1; field < 9; ++field) state >> skipped;
        unsigned flags = 0;
        count += state >> flags && (flags & kExiting) == 0;
    }
    return count;
}

inline size_t addressSpaceBytes() {
    size_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    return pages * getpagesize();
}

}  // namespace frisket::test
