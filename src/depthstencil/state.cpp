#include "depthstencil/state.h"

#include <algorithm>
#include <cmath>

namespace frisket {
namespace {

StencilOps normalizeFace(StencilOps face, VkCompareOp depthCompareOp) {
    const bool stencilCanPass = face.compareOp != VK_COMPARE_OP_NEVER;
    if (face.compareOp == VK_COMPARE_OP_ALWAYS) face.failOp = VK_STENCIL_OP_KEEP;
    if (!stencilCanPass || depthCompareOp == VK_COMPARE_OP_ALWAYS) face.depthFailOp = VK_STENCIL_OP_KEEP;
    if (!stencilCanPass || depthCompareOp == VK_COMPARE_OP_NEVER) face.passOp = VK_STENCIL_OP_KEEP;
    return face;
}

}  // namespace

DepthFormat depthFormatOf(VkFormat format) {
    switch (format) {
        case VK_FORMAT_D16_UNORM:
        case VK_FORMAT_D16_UNORM_S8_UINT: return DepthFormat::Unorm16;
        case VK_FORMAT_X8_D24_UNORM_PACK32:
        case VK_FORMAT_D24_UNORM_S8_UINT: return DepthFormat::Unorm24;
        case VK_FORMAT_D32_SFLOAT:
        case VK_FORMAT_D32_SFLOAT_S8_UINT: return DepthFormat::Float32;
        default: return DepthFormat::None;
    }
}

float toTileDepth(float depth, DepthFormat format) {
    if (format == DepthFormat::Float32) return depth;
    const double clamped = depth > 0 ? std::min(depth, 1.0F) : 0.0F;
    return static_cast<float>(std::nearbyint(clamped * depthScale(format)));
}

DepthRange toTileBounds(DepthRange bounds, DepthFormat format) {
    if (format == DepthFormat::Float32) return bounds;
    // The test compares the stored depth as a float, so the nearest stored value may lie just outside a bound.
    const float scale = depthScale(format);
    DepthRange stored{toTileDepth(bounds.min, format), toTileDepth(bounds.max, format)};
    if (stored.min / scale < bounds.min) stored.min += 1;
    if (stored.max / scale > bounds.max) stored.max -= 1;
    return stored;
}

TestKey normalize(TestKey key) {
    if (key.depthCompareOp == VK_COMPARE_OP_NEVER) key.depthWrite = false;
    key.front = normalizeFace(key.front, key.depthCompareOp);
    key.back = normalizeFace(key.back, key.depthCompareOp);
    if (!key.comparesDepth() && !key.depthWrite && !key.boundsTest) key.depthFormat = DepthFormat::None;
    return key;
}

TestKey normalize(const DepthStencilState& state, DepthFormat depthFormat, bool hasStencil) {
    TestKey key{.depthFormat = depthFormat};
    if (depthFormat != DepthFormat::None) {
        key.boundsTest = state.depthBoundsTestEnable;
        if (state.depthTestEnable) {
            key.depthCompareOp = state.depthCompareOp;
            key.depthWrite = state.depthWriteEnable;
        }
    }
    if (hasStencil && state.stencilTestEnable) {
        key.front = state.front;
        key.back = state.back;
    }
    return normalize(key);
}

}  // namespace frisket
