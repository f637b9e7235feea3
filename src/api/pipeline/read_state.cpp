#include "api/pipeline/read_state.h"

#include <algorithm>
#include <functional>

#include "api/pipeline/pipeline_flags.h"
#include "api/pipeline/state_values.h"
#include "api/pipeline/vertex_layout.h"

namespace frisket::api {
namespace {

// What the table's last column calls.

bool takesViewFromDevice(const VkGraphicsPipelineCreateInfo& info) {
    return (flagsOf(info) & VK_PIPELINE_CREATE_2_VIEW_INDEX_FROM_DEVICE_INDEX_BIT) != 0;
}

template <class T>
PerViewport<T> perViewport(const T* values, uint32_t count) {
    PerViewport<T> all{};
    for (uint32_t i = 0; i < count; ++i) all.at(i) = values[i];
    return all;
}

VkSampleCountFlags sampleShadingCountsOf(const VkPipelineMultisampleStateCreateInfo& info) {
    VkSampleCountFlags counts = 0;
    for (uint32_t samples = 2; info.sampleShadingEnable && samples <= kMaxSamples; samples *= 2) {
        if (info.minSampleShading * static_cast<float>(samples) > 1) counts |= samples;
    }
    return counts;
}

StencilOps opsOf(const VkStencilOpState& face) { return {face.failOp, face.passOp, face.depthFailOp, face.compareOp}; }

PerFace<uint32_t> perFace(const VkPipelineDepthStencilStateCreateInfo& info, uint32_t VkStencilOpState::* value) {
    return {info.front.*value, info.back.*value};
}

template <class T, class Read>
PerAttachment<T> perAttachment(const VkPipelineColorBlendStateCreateInfo& info, Read read) {
    PerAttachment<T> all{};
    for (uint32_t i = 0; i < info.attachmentCount; ++i) all.at(i) = std::invoke(read, info.pAttachments[i]);
    return all;
}

PerAttachment<AdvancedBlend> forAllAttachments(const AdvancedBlend& blend) {
    PerAttachment<AdvancedBlend> all;
    all.fill(blend);
    return all;
}

}  // namespace

StateSet readDynamicStates(const VkPipelineDynamicStateCreateInfo* info) {
    StateSet states;
    for (uint32_t i = 0; info && i < info->dynamicStateCount; ++i) states |= statesOf(info->pDynamicStates[i]);
    return states;
}

void readState(const void* structure, PipelinePart part, const StateSet& dynamicStates, GraphicsState& state) {
    // One step before the structure, so that a search of the chain finds the structure too.
    const VkBaseInStructure chain{.pNext = static_cast<const VkBaseInStructure*>(structure)};
    const auto isDynamic = [&](State piece) { return has(dynamicStates, piece); };
#define GROUP(Struct, member, kind) \
    {                               \
        Struct& group = state.member;
#define STATE(Type, name, initial, ofPart, dynamic, Info, ...) \
    if (part == k##ofPart##Part && !isDynamic(State::name)) {  \
        if (const Info* found = findInChain<Info>(chain)) {    \
            [[maybe_unused]] const Info& info = *found;        \
            group.name = (__VA_ARGS__);                        \
        }                                                      \
    }
#define END_GROUP }
#include "state/table.inc"
}

}  // namespace frisket::api
