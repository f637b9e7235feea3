// A framebuffer that follows the chapter "Fragment Operations" one sample at a time. It shares no code with the driver.
#pragma once

#include "loader/model/coverage.h"
#include "loader/model/shader.h"
#include "support/target.h"

namespace frisket::test {

// Its depth is constant, because the specification does not say to the bit what interpolation gives.
struct Triangle {
    Corners corners;
    float depth = 0.5F;
    Rgba8 color{255, 255, 255, 255};
};

// Vertices under this viewport reach every sub-pixel position inside it without rounding.
constexpr VkViewport kExactViewport{-256, -256, 1024, 1024, 0, 1};
Vertices exactVertices(const std::vector<Triangle>& triangles);

// What became of one covered sample. The model's own arrays already hold the values after it.
struct SampleFate {
    enum Outcome { Discarded, FailedBounds, FailedStencil, FailedDepth, Passed } outcome = Discarded;
    size_t index = 0;  // in those arrays
    bool front = true;
    uint8_t reference = 0;
    uint32_t depthCode = 0;
    VkStencilOp op = VK_STENCIL_OP_KEEP;
    uint8_t stencilBefore = 0;
    uint32_t depthCodeBefore = 0;
};

class Model {
public:
    explicit Model(const TargetInfo& info);

    void clear(VkImageAspectFlags aspects, const ClearValues& values, const VkRect2D& area);

    // Returns how many samples an occlusion query counts. `shader` stands for the draw's fragment shader.
    uint64_t draw(const Draw& draw, const ModelShader& shader, const std::vector<Triangle>& triangles);

    // In the order of Target's functions.
    std::vector<uint32_t> depthCodes;
    std::vector<uint8_t> stencil;
    std::vector<Rgba8> color;

    std::function<void(const SampleFate&)> watch;  // may be empty

private:
    uint64_t drawTriangle(const Draw& draw, const ModelShader& shader, const Triangle& triangle);
    SampleFate::Outcome testSample(SampleFate& fate, const Draw& draw, const VkStencilOpState& face);
    size_t indexOf(int64_t x, int64_t y) const { return size_t(y * info_.width + x) * info_.samples; }

    TargetInfo info_;
    DepthStencilFormat format_;
};

}  // namespace frisket::test
