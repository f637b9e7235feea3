// The normal form of the depth-stencil state, which code is generated from, and the values that the test reads.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>

#include "depthstencil/block.h"
#include "state/graphics_state.h"

namespace frisket {

// Data, never part of a key: changing these compiles nothing.
struct StencilValues {
    uint8_t compareMask = 0;
    uint8_t writeMask = 0;
    uint8_t reference = 0;
};

inline StencilValues stencilValues(const FragmentValues& values, size_t face) {
    return {static_cast<uint8_t>(values.compareMasks[face]), static_cast<uint8_t>(values.writeMasks[face]),
            static_cast<uint8_t>(values.references[face])};
}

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
    StencilValues stencil[2];         // front, back
    DepthRange bounds;                // as tile values
    DepthRange clamp[kMaxViewports];  // a fragment's depth is clamped to this before the test
    SamplePattern samplePattern;      // unused with one sample, which is always at the centre
};

}  // namespace frisket
