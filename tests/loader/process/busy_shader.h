// Work that sets LLVM going.
#pragma once

#include <stdexcept>
#include <string>

#include "support/compute.h"

namespace frisket::test {

// Runs a shader for long enough to earn its optimised code, so that LLVM is at work on it when this returns. `variant`
// changes the shader's code. Throws if the result is wrong.
inline void runBusyShader(uint32_t variant) {
    constexpr uint32_t kSteps = 6'000'000;
    const std::string shader = "const uint kVariant = " + std::to_string(variant) + R"(;
        layout(binding = 0) buffer B { uint n; };
        void main() { uint x = 0; for (uint i = 0; i < n; ++i) x = x * 5 + (i ^ kVariant); n = x; })";
    uint32_t expected = 0;
    for (uint32_t i = 0; i < kSteps; ++i) expected = expected * 5 + (i ^ variant);
    const Buffer number(std::vector{kSteps});
    dispatch({.shader = shader, .bindings = {storage(number)}});
    if (number.read<uint32_t>()[0] != expected) throw std::logic_error("the busy shader's result is wrong");
}

}  // namespace frisket::test
