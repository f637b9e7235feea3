// The types of the pieces of graphics state, where Vulkan's own do not do.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>

#include "state/limits.h"
#include "state/sample_pattern.h"
#include "state/shading_rate.h"

namespace frisket {

template <class T>
using PerLocation = std::array<T, kMaxVertexAttributes>;
template <class T>
using PerBinding = std::array<T, kMaxVertexBindings>;
template <class T>
using PerViewport = std::array<T, kMaxViewports>;
template <class T>
using PerAttachment = std::array<T, kMaxColorAttachments>;
template <class T>
using PerFace = std::array<T, 2>;  // front, back

struct VertexAttribute {
    uint16_t binding = 0;
    uint16_t offsetBytes = 0;
};

// Where the vertex attributes lie in their buffers.
struct VertexSources {
    PerLocation<VertexAttribute> attributes{};
    uint32_t instanceRateBindings = 0;  // a bit for each binding that steps by instance
    // Bindings whose value lasts for other than one instance. A divisor of zero makes it last for the whole draw.
    uint32_t dividedBindings = 0;
    PerBinding<uint32_t> divisors{};
};

enum class DepthClip : uint8_t { UnlessClamped, Off, On };

struct DepthClamp {
    VkDepthClampModeEXT mode = VK_DEPTH_CLAMP_MODE_VIEWPORT_RANGE_EXT;
    VkDepthClampRangeEXT range{};  // for all viewports, unless each clamps to its own
};

struct DepthBias {
    float constantFactor = 0;
    float clamp = 0;
    float slopeFactor = 0;
    // These two define the unit of constantFactor.
    VkDepthBiasRepresentationEXT representation = VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORMAT_EXT;
    VkBool32 isExact = VK_FALSE;
};

struct LineStipple {
    uint16_t factor = 1;
    uint16_t pattern = 0xFFFF;
};

struct StencilOps {
    VkStencilOp failOp = VK_STENCIL_OP_KEEP;
    VkStencilOp passOp = VK_STENCIL_OP_KEEP;
    VkStencilOp depthFailOp = VK_STENCIL_OP_KEEP;
    VkCompareOp compareOp = VK_COMPARE_OP_ALWAYS;

    bool writesOnFailure() const { return failOp != VK_STENCIL_OP_KEEP || depthFailOp != VK_STENCIL_OP_KEEP; }
    bool writes() const { return writesOnFailure() || passOp != VK_STENCIL_OP_KEEP; }
    bool operator==(const StencilOps&) const = default;
};

struct BlendEquation {
    VkBlendFactor srcFactor = VK_BLEND_FACTOR_ONE;
    VkBlendFactor dstFactor = VK_BLEND_FACTOR_ZERO;
    VkBlendOp op = VK_BLEND_OP_ADD;
    bool operator==(const BlendEquation&) const = default;
};

struct BlendEquations {
    BlendEquation color;
    BlendEquation alpha;
    bool operator==(const BlendEquations&) const = default;
};

// How an advanced blend operation takes its colours.
struct AdvancedBlend {
    bool srcPremultiplied = true;
    bool dstPremultiplied = true;
    uint8_t overlap = VK_BLEND_OVERLAP_UNCORRELATED_EXT;
    bool clampsResults = false;
    bool operator==(const AdvancedBlend&) const = default;
};

using BlendConstants = std::array<float, 4>;

// In dynamic rendering, a pipeline says by which number its fragment shader knows each colour attachment.
using AttachmentNumbers = PerAttachment<uint8_t>;
constexpr AttachmentNumbers kOwnIndices{0, 1, 2, 3, 4, 5, 6, 7};
constexpr uint8_t kUnmapped = 0xff;

}  // namespace frisket
