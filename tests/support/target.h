// Colour and depth-stencil attachments, and passes that draw into them.
#pragma once

#include "support/draw.h"

namespace frisket::test {

struct ClearValues {
    float depth = 1;
    uint32_t stencil = 0;
    Vec4 color{0, 0, 0, 0};
};

// The default size is several tiles, the last ones partial, and no multiple of a block.
struct TargetInfo {
    VkFormat format = VK_FORMAT_D24_UNORM_S8_UINT;  // VK_FORMAT_UNDEFINED for none.
    uint32_t width = 83;
    uint32_t height = 70;
    uint32_t samples = 1;
    std::vector<VkFormat> colorFormats{VK_FORMAT_R8G8B8A8_UNORM};
    float depth = 1;
    uint32_t stencil = 0;
    Vec4 color{0, 0, 0, 0};
};

// One front-facing triangle that covers the viewport.
Vertices fullScreen(float depth = 0.5F, const Vec4& color = {1, 1, 1, 1});

// The same triangles, facing the other way.
Vertices reversed(Vertices triangles);

// The inside of a render pass. It converts to its command buffer, for any other command.
struct Pass {
    Commands& commands;
    PassLayout layout;

    operator VkCommandBuffer() const { return commands; }

    // For a draw command of the caller's own.
    void bind(const Draw& draw, const Vertices& vertices) const;
    void draw(const Draw& draw, const Vertices& vertices) const;
    void drawFullScreen(const Draw& draw) const;
    void clear(VkImageAspectFlags aspects, const ClearValues& values, const VkRect2D& area) const;
};

struct PassInfo {
    VkImageAspectFlags clear = 0;  // The other aspects are loaded.
    ClearValues values;
    VkImageAspectFlags discard = 0;  // The other aspects are stored.
    VkImageAspectFlags detach = 0;   // Depth or stencil that is not attached to this pass.
    std::optional<VkRect2D> area;
    VkRenderingFlags flags = 0;
    const struct Target* resolveTo = nullptr;
    VkResolveModeFlagBits depthResolve = VK_RESOLVE_MODE_SAMPLE_ZERO_BIT;
    VkResolveModeFlagBits stencilResolve = VK_RESOLVE_MODE_SAMPLE_ZERO_BIT;
};

using Record = std::function<void(const Pass&)>;

struct Target {
    TargetInfo info;
    std::vector<Image> colors;
    std::optional<Image> depthStencil;

    size_t pixelCount() const { return size_t{info.width} * info.height; }
    size_t sampleCount() const { return pixelCount() * info.samples; }
    PassLayout layout(VkImageAspectFlags detach = 0) const;

    // A vertex at framebuffer coordinates, under the default viewport.
    Vertex at(float x, float y, float depth = 0.5F, const Vec4& color = {1, 1, 1, 1}) const;

    // Records one pass of dynamic rendering.
    void record(Commands& commands, const PassInfo& pass, const Record& contents) const;

    // Each of these submits one pass and waits.
    void render(const PassInfo& pass, const Record& contents) const;
    void render(const Record& contents) const { render({}, contents); }
    void draw(const Draw& draw, const Vertices& vertices) const;
    void drawFullScreen(const Draw& draw) const;
    // Draws full screen inside a query: of passing samples, or of one pipeline statistic.
    uint64_t count(const Draw& draw, VkQueryPipelineStatisticFlags statistic = 0) const;

    // Rows of pixels, each with its samples in order. color() is for single-sampled targets only.
    std::vector<uint8_t> stencil() const { return depthStencil.value().stencil(); }
    std::vector<float> depth() const { return depthStencil.value().depth(); }
    std::vector<uint32_t> depthCodes() const { return depthStencil.value().depthCodes(); }
    std::vector<Rgba8> colorSamples() const;
    template <class Texel = Rgba8>
    std::vector<Texel> color(size_t attachment = 0) const {
        return colors.at(attachment).read<Texel>();
    }
};

Target clearedTarget(const TargetInfo& info = {});

}  // namespace frisket::test
