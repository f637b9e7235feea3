// A family of fragment shaders, each in two forms: GLSL for the driver, and a function for the model.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace frisket::test {

enum class DepthExport { None, Any, Greater, Less };

struct FragmentEffects {
    bool discarded = false;
    uint32_t sampleMask = ~0U;
    std::optional<float> depth;
    std::optional<uint32_t> reference;
};

// Writes its triangle's colour. What else it does to a pixel follows from a hash of the cell that the pixel is in.
struct ModelShader {
    bool absent = false;
    bool discards = false;
    bool writesSampleMask = false;
    DepthExport depthExport = DepthExport::None;
    bool exportsReference = false;
    bool earlyFragmentTests = false;
    bool stores = false;  // To the buffer at binding 0.

    // Push constants.
    uint32_t seed = 0;
    uint32_t cellSizeLog2 = 0;
    std::array<float, 4> depths{};

    std::string glsl() const;
    std::vector<uint32_t> pushConstants() const;
    FragmentEffects run(uint32_t x, uint32_t y, float depth) const;
};

}  // namespace frisket::test
