// Depth-stencil state as the application gives it, and the normal form that code is generated from.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>

#include "depthstencil/block.h"

namespace frisket {

struct StencilOps {
    VkStencilOp failOp = VK_STENCIL_OP_KEEP;
    VkStencilOp passOp = VK_STENCIL_OP_KEEP;
    VkStencilOp depthFailOp = VK_STENCIL_OP_KEEP;
    VkCompareOp compareOp = VK_COMPARE_OP_ALWAYS;

    bool writesOnFailure() const { return failOp != VK_STENCIL_OP_KEEP || depthFailOp != VK_STENCIL_OP_KEEP; }
    bool writes() const { return writesOnFailure() || passOp != VK_STENCIL_OP_KEEP; }
    bool operator==(const StencilOps&) const = default;
};

struct DepthStencilState {
    bool depthTestEnable = false;
    bool depthWriteEnable = false;
    bool depthBoundsTestEnable = false;
    bool stencilTestEnable = false;
    VkCompareOp depthCompareOp = VK_COMPARE_OP_ALWAYS;
    StencilOps front;
    StencilOps back;
    bool operator==(const DepthStencilState&) const = default;
};

// Data, never part of a key: changing these compiles nothing.
struct StencilValues {
    uint8_t compareMask = 0;
    uint8_t writeMask = 0;
    uint8_t reference = 0;
};

// A tile holds every depth as a float. For the normalised formats that float is the stored integer, which it holds
// exactly, so one comparison serves all formats.
enum class DepthFormat : uint8_t { None, Unorm16, Unorm24, Float32 };

DepthFormat depthFormatOf(VkFormat format);

// The tile's value for a depth of 1.
constexpr float depthScale(DepthFormat format) {
    if (format == DepthFormat::Unorm16) return 65535.0F;
    return format == DepthFormat::Unorm24 ? 16777215.0F : 1.0F;
}

// The tile's value for a depth, rounded to the nearest as the test rounds it.
float toTileDepth(float depth, DepthFormat format);

constexpr bool readsOperands(VkCompareOp op) { return op != VK_COMPARE_OP_ALWAYS && op != VK_COMPARE_OP_NEVER; }

// The test in normal form. A test that is off always passes, and an operation that cannot fire is KEEP, so states
// that behave alike share one kernel.
struct TestKey {
    StencilOps front;
    StencilOps back;
    VkCompareOp depthCompareOp = VK_COMPARE_OP_ALWAYS;
    DepthFormat depthFormat = DepthFormat::None;
    bool depthWrite = false;
    bool boundsTest = false;
    uint8_t padding = 0;

    bool comparesDepth() const { return readsOperands(depthCompareOp); }
    bool comparesStencil() const { return readsOperands(front.compareOp) || readsOperands(back.compareOp); }
    bool writesStencil() const { return front.writes() || back.writes(); }
    bool writes() const { return depthWrite || writesStencil(); }
    bool usesDepth() const { return depthFormat != DepthFormat::None; }
    bool usesStencil() const { return comparesStencil() || writesStencil(); }
    bool doesNothing() const { return *this == TestKey{}; }
    bool operator==(const TestKey&) const = default;
};

TestKey normalize(const DepthStencilState& state, DepthFormat depthFormat, bool hasStencil);
TestKey normalize(TestKey key);

struct DepthRange {
    float min = 0;
    float max = 1;
};

// The tile's values that pass the depth bounds test.
DepthRange toTileBounds(DepthRange bounds, DepthFormat format);

// What the test reads while it runs.
struct TestValues {
    static constexpr uint32_t kViewports = 16;

    StencilValues stencil[2];      // front, back
    DepthRange bounds;             // as tile values
    DepthRange clamp[kViewports];  // a fragment's depth is clamped to this before the test
    SamplePattern samplePattern;   // unused with one sample, which is always at the centre
};

}  // namespace frisket
