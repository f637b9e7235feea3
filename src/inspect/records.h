// What the inspector learns about one render pass.
#pragma once

#include <bitset>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "depthstencil/placement.h"
#include "inspect/catalog.h"
#include "inspect/picture.h"

namespace frisket::inspect {

// What ended a covered sample, in the specification's order.
enum class Outcome : uint8_t { Discarded, FailedBounds, FailedStencil, FailedDepth, Passed };
constexpr size_t kOutcomes = 5;

// What a draw did.
struct Counts {
    // Each of these is a number of samples.
    std::array<uint64_t, kOutcomes> byOutcome{};
    uint64_t rejectedEarly = 0;     // by the test that runs before shading when nothing is inspected
    uint64_t saturated = 0;         // a clamping operation met its limit
    uint64_t wideReferences = 0;    // the shader exported a reference above 255
    uint64_t undefinedStencil = 0;  // a comparison read contents that are undefined
    uint64_t undefinedDepth = 0;

    std::bitset<256> exportedReferences;  // the low 8 bits of each that reached the test
    uint64_t blocks = 0;                  // one for each primitive in each block of 8x8 pixels
    uint64_t invocations = 0;             // of the fragment shader, if it runs, after early rejection
    uint64_t nanoseconds = 0;             // of testing and shading, on all workers

    Counts& operator+=(const Counts& other) {
        for (size_t i = 0; i < kOutcomes; ++i) byOutcome[i] += other.byOutcome[i];
        rejectedEarly += other.rejectedEarly;
        saturated += other.saturated;
        wideReferences += other.wideReferences;
        undefinedStencil += other.undefinedStencil;
        undefinedDepth += other.undefinedDepth;
        exportedReferences |= other.exportedReferences;
        blocks += other.blocks;
        invocations += other.invocations;
        nanoseconds += other.nanoseconds;
        return *this;
    }
};

// The shaders of a draw, and its state outside the depth-stencil test, whether static or dynamic.
struct PipelineRecord {
    std::string name;
    std::vector<ShaderRecord> shaders;
    PrimitiveState primitives;
    RasterizationState rasterization;
    BlendState blend;
    uint32_t colorCount = 0;
    BlendConstants blendConstants{};
    uint32_t sampleMask = 0;
    bool alphaToCoverage = false;
    VkViewport viewport{};  // the first of each
    VkRect2D scissor{};
};

// As the program gave it, with how the driver runs it when nothing is inspected.
struct DrawState {
    DepthStencilState depthStencil;
    std::array<StencilValues, 2> stencil;  // front, back
    std::array<uint32_t, 2> givenReferences{};
    DepthRange bounds;
    uint32_t samples = 1;
    bool hasDepth = false;
    bool hasStencil = false;
    bool shades = false;
    FragmentTraits shader;
    TestKey test;
    TestPlacement placement;
    PipelineRecord pipeline;
};

// Of one aspect, by a load operation or a command.
struct ClearRecord {
    uint32_t attachment = 0;
    VkImageAspectFlagBits aspect = VK_IMAGE_ASPECT_COLOR_BIT;
    VkFormat format = VK_FORMAT_UNDEFINED;
    VkClearValue value{};
    VkRect2D rect{};
};

// Something that may change the pictures.
struct Step {
    enum class Kind : uint8_t { Begin, Draw, Clear, Subpass, End } kind = Kind::Begin;
    std::vector<std::string> labels;  // outermost first
    std::vector<ClearRecord> clears;
    std::shared_ptr<const DrawState> state;  // the rest is of a draw
    uint32_t vertices = 0;
    uint32_t instances = 0;
    uint32_t workgroups = 0;  // a draw of mesh tasks has these, and no vertices
    bool isInQuery = false;   // of occlusion
    std::vector<uint32_t> pushConstants;
    Counts counts;
};

// One sample of one fragment, or a clear, on the chosen pixel. Depths are the tile's values.
struct PixelEvent {
    uint32_t step = 0;
    uint32_t layer = 0;
    uint32_t sample = 0;
    std::optional<Outcome> outcome;  // none for a clear
    bool backFacing = false;
    uint8_t reference = 0;
    VkStencilOp op = VK_STENCIL_OP_KEEP;
    std::optional<uint8_t> stencilBefore;
    std::optional<uint8_t> stencilAfter;
    std::optional<float> depth;
    std::optional<float> depthBefore;
    std::optional<float> depthAfter;
    float depthScale = 1;
};

struct PassPlace {
    uint32_t frame = 0;       // one more than the presents before it
    uint32_t submission = 0;  // among those that have a render pass, from 1
    uint32_t number = 0;      // among all passes of the process, from 1
};

struct PassRecord {
    PassPlace place;
    VkRect2D area{};
    uint32_t layers = 1;
    std::vector<Step> steps;
    uint64_t stepsLeftOut = 0;
    std::multimap<std::pair<uint32_t, uint32_t>, PixelEvent> events;  // by step and layer, and then as they happened
    uint64_t eventsLeftOut = 0;
    std::vector<std::unique_ptr<Picture>> pictures;
    bool picturesLeftOut = false;
};

// A line of JSON, and then the pictures' patches. tools/inspector/capture.py reads it.
std::string serialize(const PassRecord& pass);

}  // namespace frisket::inspect
