// All that changes a fragment routine's code, besides the shader and its resource layout.
#pragma once

#include <span>

#include "depthstencil/placement.h"
#include "routine/attachment_inputs.h"
#include "routine/depth_stencil_routine.h"
#include "routine/primitive.h"
#include "routine/target_formats.h"
#include "state/state_snapshot.h"

namespace frisket {

class ShaderProgram;
struct Reflection;

struct AttachmentBlend {
    BlendEquation color;
    BlendEquation alpha;
    AdvancedBlend advanced;
    bool blendEnable = false;
    uint8_t colorWriteMask = 0;  // VkColorComponentFlags
    std::array<uint8_t, 2> padding{};
    bool operator==(const AttachmentBlend&) const = default;
};

struct ColorTarget {
    VkFormat format = VK_FORMAT_UNDEFINED;  // undefined when the draw leaves the attachment alone
    uint32_t location = 0;                  // of the shader's output
    AttachmentBlend blend;
    VkLogicOp logicOp = VK_LOGIC_OP_COPY;
    // For the two sources of blending, a bit for each channel that comes from the shader.
    std::array<uint16_t, 2> writtenChannels{};

    bool isWritten() const { return format != VK_FORMAT_UNDEFINED; }
    // Whether what is stored depends on what was there.
    bool readsDestination() const;
};

using ColorTargets = std::array<ColorTarget, kMaxColorAttachments>;

// It has no padding, so its bytes can be hashed.
struct FragmentKey {
    ColorTargets colors{};                                  // none in a separate routine
    TestKey lateTest;                                       // likewise
    std::array<VkFormat, kInputIndexCount> inputFormats{};  // undefined where the shader reads none
    std::array<uint8_t, kInputIndexCount> inputSamples{};
    uint8_t samples = 1;
    bool shadesPerSample = false;
    bool alphaToCoverage = false;
    bool usesRasterCoverage = false;  // the shader can tell which samples a test removed, so it gets them back
    bool multiview = false;
    bool seesViewZero = false;
    bool testsLate = false;
    bool countsSamples = false;
    bool hasOwnSampleLocations = false;
    bool postDepthCoverage = false;
    bool smoothsLines = false;
    uint8_t lanes = 0;
    bool shadesBands = false;       // the quads of each vector follow each other in one block of one primitive
    bool isSeparate = false;        // it leaves its colours to the colour routine
    bool readsColorTarget = false;  // as an input attachment
    bool isCoarse = false;          // its fragments may be larger than a pixel: see coarse_routine.h
    std::array<uint8_t, 3> padding{};
};

// Of a fused routine. Leaves the late test and smoothsLines, which depend on the other stages, to the caller.
FragmentKey makeFragmentKey(const ShaderProgram& program, const StateSnapshot& state, const TargetFormats& targets,
                            std::span<const AttachmentInput> inputs, bool isCoarse = false);

// Of the separate routine that does the same. It keeps only what the shader itself can tell, so that one routine serves
// all blending, colour formats and depth-stencil states, and mostly all sample counts.
FragmentKey separateKey(const FragmentKey& fused, const Reflection& shader);

FragmentTraits fragmentTraits(const Reflection& shader, const FragmentKey& key,
                              std::span<const AttachmentInput> inputs);

ShaderExports exportsOf(const Reflection& fragmentShader);

// Whether it reads barycentric coordinates, or the values of single vertices.
bool seesVertexOrder(const Reflection& fragmentShader);

VaryingLayout varyingLayout(const Reflection& fragmentShader);

}  // namespace frisket
