// The fixed-function state of a draw: the one form that pipelines, libraries and vkCmdSet* all fill in.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>
#include <initializer_list>

#include "depthstencil/state.h"
#include "shader/input_attachments.h"

namespace frisket {

constexpr uint32_t kMaxVertexBindings = 32;
constexpr uint32_t kMaxVertexAttributes = 32;
constexpr uint32_t kMaxViewports = 16;
constexpr uint32_t kMaxColorAttachments = 8;
constexpr uint32_t kMaxPatchVertices = 32;

// State that can select code. These structs have no padding, so they may be hashed as bytes.

struct VertexAttribute {
    VkFormat format = VK_FORMAT_UNDEFINED;  // undefined: nothing feeds this location
    uint16_t binding = 0;
    uint16_t offsetBytes = 0;
    bool operator==(const VertexAttribute&) const = default;
};

struct VertexInputState {
    std::array<VertexAttribute, kMaxVertexAttributes> attributes{};  // by location
    uint32_t instanceRateBindings = 0;                               // a bit for each binding that steps by instance
    // Bindings whose value lasts for other than one instance. A divisor of zero makes it last for the whole draw.
    uint32_t dividedBindings = 0;
    std::array<uint32_t, kMaxVertexBindings> divisors{};
    bool operator==(const VertexInputState&) const = default;
};

struct InputAssemblyState {
    VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    bool primitiveRestartEnable = false;
    std::array<uint8_t, 3> padding{};
    bool operator==(const InputAssemblyState&) const = default;
};

enum class DepthClip : uint8_t { UnlessClamped, Off, On };

struct RasterizationState {
    VkPolygonMode polygonMode = VK_POLYGON_MODE_FILL;
    VkCullModeFlags cullMode = VK_CULL_MODE_NONE;
    VkFrontFace frontFace = VK_FRONT_FACE_COUNTER_CLOCKWISE;
    VkConservativeRasterizationModeEXT conservativeMode = VK_CONSERVATIVE_RASTERIZATION_MODE_DISABLED_EXT;
    VkProvokingVertexModeEXT provokingVertexMode = VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT;
    VkLineRasterizationModeEXT lineRasterizationMode = VK_LINE_RASTERIZATION_MODE_DEFAULT_EXT;
    bool stippledLineEnable = false;
    uint8_t rasterizationStream = 0;
    // VK_PIPELINE_CREATE_VIEW_INDEX_FROM_DEVICE_INDEX_BIT: ViewIndex is the index of the one device, zero, in every
    // view.
    bool verticesSeeViewZero = false;
    bool fragmentsSeeViewZero = false;
    bool rasterizerDiscardEnable = false;
    bool depthClampEnable = false;
    DepthClip depthClip = DepthClip::UnlessClamped;
    bool depthBiasEnable = false;

    bool lastVertexProvokes() const { return provokingVertexMode == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT; }
    bool clipsDepth() const {
        return depthClip == DepthClip::UnlessClamped ? !depthClampEnable : depthClip == DepthClip::On;
    }
    bool operator==(const RasterizationState&) const = default;
};

struct MultisampleState {
    uint32_t rasterizationSamples = 1;
    uint32_t sampleMask = ~0u;
    // VkSampleCountFlags: the counts at which minSampleShading asks for more than one invocation a pixel.
    uint8_t sampleShadingCounts = 0;
    bool alphaToCoverageEnable = false;
    bool alphaToOneEnable = false;
    bool sampleLocationsEnable = false;
    bool operator==(const MultisampleState&) const = default;
};

struct BlendEquation {
    VkBlendFactor srcFactor = VK_BLEND_FACTOR_ONE;
    VkBlendFactor dstFactor = VK_BLEND_FACTOR_ZERO;
    VkBlendOp op = VK_BLEND_OP_ADD;
    bool operator==(const BlendEquation&) const = default;
};

// How an advanced blend operation takes its colours.
struct AdvancedBlend {
    bool srcPremultiplied = true;
    bool dstPremultiplied = true;
    uint8_t overlap = VK_BLEND_OVERLAP_UNCORRELATED_EXT;
    bool clampsResults = false;
    bool operator==(const AdvancedBlend&) const = default;
};

struct AttachmentBlend {
    BlendEquation color;
    BlendEquation alpha;
    AdvancedBlend advanced;
    bool blendEnable = false;
    uint8_t colorWriteMask = 0;  // VkColorComponentFlags
    std::array<uint8_t, 2> padding{};
    bool operator==(const AttachmentBlend&) const = default;
};

struct BlendState {
    std::array<AttachmentBlend, kMaxColorAttachments> attachments{};
    VkLogicOp logicOp = VK_LOGIC_OP_COPY;
    bool logicOpEnable = false;
    uint8_t colorWriteEnables = 0xff;  // a bit for each attachment
    std::array<uint8_t, 2> padding{};
    bool operator==(const BlendState&) const = default;
};

// In dynamic rendering, a pipeline says by which numbers its fragment shader knows the attachments.
struct AttachmentMap {
    static constexpr uint8_t kUnmapped = 0xff;
    using PerColor = std::array<uint8_t, kMaxColorAttachments>;

    PerColor outputLocations{0, 1, 2, 3, 4, 5, 6, 7};
    PerColor colorInputIndices{0, 1, 2, 3, 4, 5, 6, 7};
    uint8_t depthInputIndex = kUnindexedInput;
    uint8_t stencilInputIndex = kUnindexedInput;
    // False where the pipeline was given no format for the aspect, and so leaves it alone if the pass has it.
    bool testsDepth = true;
    bool testsStencil = true;
};

// State that is only data: changing it compiles nothing.

struct TessellationState {
    uint32_t patchControlPoints = 1;
    VkTessellationDomainOrigin domainOrigin = VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT;
};

struct DepthClamp {
    VkDepthClampModeEXT mode = VK_DEPTH_CLAMP_MODE_VIEWPORT_RANGE_EXT;
    VkDepthClampRangeEXT range{};  // for all viewports, unless each clamps to its own
};

struct ViewportState {
    bool negativeOneToOne = false;  // the range of depth in clip space
    uint32_t viewportCount = 0;
    uint32_t scissorCount = 0;
    std::array<VkViewport, kMaxViewports> viewports{};
    std::array<VkRect2D, kMaxViewports> scissors{};
    DepthClamp depthClamp;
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

struct StateValues {
    std::array<uint16_t, kMaxVertexBindings> vertexStridesBytes{};
    float lineWidth = 1;
    LineStipple lineStipple;
    DepthBias depthBias;
    float minDepthBounds = 0;
    float maxDepthBounds = 1;
    StencilValues stencilFront;
    StencilValues stencilBack;
    std::array<uint32_t, 2> givenReferences{};  // front and back, with all their bits, for the inspector alone
    std::array<float, 4> blendConstants{};
    SamplePattern sampleLocations;
};

// The pieces of state that are set as a whole: by a pipeline, or by a command when the pipeline leaves them dynamic.
enum class State : uint8_t {
    VertexInput,
    VertexStrides,
    Topology,
    PrimitiveRestartEnable,
    ViewportCount,
    Viewports,
    ScissorCount,
    Scissors,
    DepthClipNegativeOneToOne,
    DepthClampRange,
    VerticesSeeViewZero,
    PatchControlPoints,
    TessellationDomainOrigin,
    LineStipple,
    LineStippleEnable,
    LineRasterizationMode,
    ProvokingVertexMode,
    RasterizationStream,
    PolygonMode,
    CullMode,
    FrontFace,
    ConservativeMode,
    RasterizerDiscardEnable,
    DepthClampEnable,
    DepthClip,
    DepthBiasEnable,
    DepthBias,
    LineWidth,
    FragmentsSeeViewZero,
    InputIndices,
    DepthTestEnable,
    DepthWriteEnable,
    DepthCompareOp,
    DepthBoundsTestEnable,
    DepthBounds,
    StencilTestEnable,
    StencilOps,
    StencilCompareMask,
    StencilWriteMask,
    StencilReference,
    RasterizationSamples,
    SampleMask,
    SampleShading,
    AlphaToCoverageEnable,
    AlphaToOneEnable,
    SampleLocationsEnable,
    OutputLocations,
    BlendEnables,
    BlendEquations,
    ColorWriteMasks,
    ColorWriteEnables,
    LogicOpEnable,
    LogicOp,
    SampleLocations,
    BlendConstants,
    Count
};

class StateSet {
public:
    constexpr StateSet() = default;
    constexpr StateSet(std::initializer_list<State> states) {
        for (State state : states) bits_ |= uint64_t{1} << static_cast<int>(state);
    }

    // The states from first to last, both included.
    static constexpr StateSet range(State first, State last) {
        return fromBits((uint64_t{2} << static_cast<int>(last)) - (uint64_t{1} << static_cast<int>(first)));
    }

    constexpr bool has(State state) const { return (*this & StateSet{state}).any(); }
    constexpr bool hasAll(StateSet states) const { return (bits_ & states.bits_) == states.bits_; }
    constexpr bool any() const { return bits_ != 0; }
    constexpr uint64_t bits() const { return bits_; }
    constexpr StateSet operator|(StateSet other) const { return fromBits(bits_ | other.bits_); }
    constexpr StateSet operator&(StateSet other) const { return fromBits(bits_ & other.bits_); }
    constexpr StateSet operator~() const { return fromBits(~bits_ & ((uint64_t{1} << int(State::Count)) - 1)); }
    constexpr StateSet& operator|=(StateSet other) { return *this = *this | other; }

private:
    static constexpr StateSet fromBits(uint64_t bits) {
        StateSet set;
        set.bits_ = bits;
        return set;
    }

    uint64_t bits_ = 0;
};

// The states that a VkDynamicState leaves to commands.
StateSet statesOf(VkDynamicState dynamicState);

struct GraphicsState {
    VertexInputState vertexInput;
    InputAssemblyState inputAssembly;
    RasterizationState rasterization;
    MultisampleState multisample;
    DepthStencilState depthStencil;
    BlendState blend;
    AttachmentMap attachmentMap;

    TessellationState tessellation;
    ViewportState viewport;
    StateValues values;

    bool hasOwnSampleLocations() const {
        return multisample.sampleLocationsEnable && multisample.rasterizationSamples > 1;
    }
    bool overestimates() const {
        return rasterization.conservativeMode == VK_CONSERVATIVE_RASTERIZATION_MODE_OVERESTIMATE_EXT;
    }

    // Takes the given states from source. Binding a pipeline is merge(pipeline.state, ~pipeline.dynamicStates).
    void merge(const GraphicsState& source, StateSet states);
};

}  // namespace frisket
