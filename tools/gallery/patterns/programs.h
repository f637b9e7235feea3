// The descriptor sets, pipelines and passes of patterns. Each pipeline has one set, number 0.
#pragma once

#include "gallery/kit/pipeline.h"
#include "gallery/patterns/data.h"

namespace gallery::patterns {

// The push constants of every shader, as in shaders/patterns/common.glsl.
struct Push {
    uint32_t index = 0;  // of the first rectangle or element
    uint32_t count = 0;
    float size = 0;  // of a rectangle, as a share of the target's width
    float turn = 0;  // of a rectangle, in radians
};

void push(VkCommandBuffer commands, VkPipelineLayout layout, const Push& values);

// One binding. An array has several descriptors.
struct Slot : std::vector<Descriptor> {
    Slot(const Descriptor& descriptor) : vector{descriptor} {}
    explicit Slot(const vector& descriptors) : vector(descriptors) {}
};

using Slots = std::vector<Slot>;

struct Layout {
    VkDescriptorSetLayout set;
    VkPipelineLayout pipeline;
};

Layout createLayout(Device& device, const Slots& slots, VkDescriptorSetLayoutCreateFlags flags = 0);
VkDescriptorPool createPool(Device& device, const Slots& slots, uint32_t setCount);
VkDescriptorSet allocateSet(Device& device, VkDescriptorPool pool, const Layout& layout);
// They point into `slots`.
std::vector<VkWriteDescriptorSet> writesOf(VkDescriptorSet set, const Slots& slots);
Bindings createBindings(Device& device, const Layout& layout, const Slots& slots);

struct Program {
    VkPipelineBindPoint bindPoint;
    VkPipeline pipeline;
    Bindings bindings;

    void bindSet(VkCommandBuffer commands, VkDescriptorSet set) const;
    // The pipeline, its set and the push constants.
    void bind(VkCommandBuffer commands, const Push& values = {}) const;
};

Program computeProgram(Device& device, Spirv shader, const Slots& slots, const std::vector<uint32_t>& constants = {});

struct TargetInfo {
    VkExtent2D size{512, 512};
    VkFormat format = kRgba8;
    uint32_t colorCount = 1;
    VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;  // if more, the colours are resolved
    bool depthStencil = false;
};

// A pass that clears its attachments, and stores its colours.
struct Target {
    Pass pass;
    std::vector<Image> colors;

    // Inline contents also get a viewport, a scissor and a stencil reference.
    void begin(VkCommandBuffer commands, VkSubpassContents contents = VK_SUBPASS_CONTENTS_INLINE) const;
};

Target createTarget(Device& device, const TargetInfo& info = {});
void setWholeViewport(VkCommandBuffer commands, VkExtent2D size);

// Where the state names no shaders, they are rectangles.vert and color.frag.
PipelineState withDefaults(PipelineState state);
Program graphicsProgram(Device& device, const Pass& pass, const PipelineState& state, const Slots& slots = {});

constexpr uint32_t kRectangleVertices = 6;

// Each repetition is one pass, which holds what `draw` records.
Workload drawing(Device& device, const Target& target, const std::function<void(VkCommandBuffer)>& draw);

}  // namespace gallery::patterns
