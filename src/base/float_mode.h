// The floating-point mode that routines run in, whatever the host has set.
#pragma once

#include <cstdint>

namespace frisket {

// While it lives, the thread rounds to nearest even, traps nothing, and flushes 32- and 64-bit denormals to zero
// (which Vulkan allows, and without which some CPUs take a hundred cycles an operation).
class FloatModeGuard {
public:
    // The compiler keeps denormals: it runs in the mode that C++ code expects.
    enum class Denormals { Flush, Keep };

    explicit FloatModeGuard(Denormals denormals = Denormals::Flush);
    ~FloatModeGuard();
    FloatModeGuard(const FloatModeGuard&) = delete;
    FloatModeGuard& operator=(const FloatModeGuard&) = delete;

private:
    uint64_t saved_;
};

}  // namespace frisket
