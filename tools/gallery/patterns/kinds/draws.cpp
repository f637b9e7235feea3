// Passes with thousands of small things in them.
#include "gallery/patterns/command_buffers.h"
#include "gallery/patterns/small_draws.h"

namespace gallery::patterns {
namespace {

constexpr uint32_t kDrawCount = 4000;
constexpr Push kTiny{.size = 1.0F / 64};

template <Change kChange>
Workload changing(Device& device) {
    const Target target = createTarget(device, {.depthStencil = true});
    const SmallDraws draws = prepareSmallDraws(device, target, kChange);
    return drawing(device, target, [=](VkCommandBuffer commands) { draws(commands, 0, kDrawCount); });
}

// With `kDraws`, a draw follows each clear, as when a toolkit clears a clip and then fills it.
template <bool kDraws>
Workload smallClears(Device& device) {
    const Target target = createTarget(device, {.size = {1024, 1024}, .depthStencil = true});
    const Program program = graphicsProgram(device, target.pass, {});
    return drawing(device, target, [=](VkCommandBuffer commands) {
        program.bind(commands, kTiny);
        for (uint32_t clear = 0; clear < kDrawCount; ++clear) {
            const uint32_t random = hash(clear);
            const VkClearAttachment attachments[] = {
                {VK_IMAGE_ASPECT_COLOR_BIT, 0, {.color = {{static_cast<float>(clear % 16) / 15, 1, 0, 1}}}},
                {VK_IMAGE_ASPECT_STENCIL_BIT, 0, {.depthStencil = {0, clear % 256}}}};
            const VkClearRect rectangle{
                {{static_cast<int32_t>(random % 1000), static_cast<int32_t>((random >> 16) % 1000)}, {16, 16}}, 0, 1};
            vkCmdClearAttachments(commands, kDraws ? 2 : 1, attachments, 1, &rectangle);
            if (kDraws) vkCmdDraw(commands, kRectangleVertices, 1, 0, clear);
        }
    });
}

Workload instances(Device& device, const PipelineState& state, const Push& shape, uint32_t vertexCount,
                   uint32_t instanceCount) {
    const Target target = createTarget(device);
    const Program program = graphicsProgram(device, target.pass, state);
    return drawing(device, target, [=](VkCommandBuffer commands) {
        program.bind(commands, shape);
        vkCmdDraw(commands, vertexCount, instanceCount, 0, 0);
    });
}

Workload glyphs(Device& device) {
    return instances(device, {.blend = Blend::Premultiplied}, kTiny, kRectangleVertices, 10000);
}

Workload lines(Device& device) {
    return instances(device, {.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST}, {.size = 0.125F, .turn = 6}, 2, 2000);
}

Workload points(Device& device) {
    return instances(device, {.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST}, {.size = 1.0F / 128}, 1, 20000);
}

Workload indirect(Device& device) {
    std::vector<VkDrawIndirectCommand> draws(2 * kDrawCount);
    for (uint32_t draw = 0; draw < draws.size(); ++draw) draws[draw] = {kRectangleVertices, hash(draw) % 2, 0, draw};
    const Buffer buffer = createBuffer(device, draws, VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT);
    const Target target = createTarget(device);
    const Program program = graphicsProgram(device, target.pass, {});
    return drawing(device, target, [=](VkCommandBuffer commands) {
        program.bind(commands, kTiny);
        vkCmdDrawIndirect(commands, buffer.handle, 0, 2 * kDrawCount, sizeof(VkDrawIndirectCommand));
    });
}

Workload occlusionQueries(Device& device) {
    constexpr uint32_t kQueryCount = 500;
    const VkQueryPoolCreateInfo info{.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                     .queryType = VK_QUERY_TYPE_OCCLUSION,
                                     .queryCount = kQueryCount};
    VkQueryPool queries = device.create(vkCreateQueryPool, vkDestroyQueryPool, info, "vkCreateQueryPool");
    const Buffer counts = zeroWords(device, kQueryCount);
    const Target target = createTarget(device, {.depthStencil = true});
    const Program program = graphicsProgram(device, target.pass, {.depth = kOpaqueDepth});
    const auto record = [=](VkCommandBuffer commands) {
        vkCmdResetQueryPool(commands, queries, 0, kQueryCount);
        target.begin(commands);
        program.bind(commands, {.size = 1.0F / 16});
        for (uint32_t query = 0; query < kQueryCount; ++query) {
            vkCmdBeginQuery(commands, queries, query, VK_QUERY_CONTROL_PRECISE_BIT);
            vkCmdDraw(commands, kRectangleVertices, 1, 0, query);
            vkCmdEndQuery(commands, queries, query);
        }
        vkCmdEndRenderPass(commands);
        vkCmdCopyQueryPoolResults(commands, queries, 0, kQueryCount, counts.handle, 0, sizeof(uint32_t),
                                  VK_QUERY_RESULT_WAIT_BIT);
    };
    return submitting(device, record, readBuffer(counts, Values::Exact));
}

// They are recorded once.
Workload executedSecondaries(Device& device) {
    const Target target = createTarget(device, {.depthStencil = true});
    const SmallDraws draws = prepareSmallDraws(device, target, Change::DescriptorSet);
    VkCommandPool pool = createCommandPool(device);
    std::vector<VkCommandBuffer> parts(kDrawCount / 2);
    for (uint32_t part = 0; part < parts.size(); ++part) {
        const auto draw = [&](VkCommandBuffer commands) {
            setWholeViewport(commands, target.pass.size);
            draws(commands, part, 1);
        };
        parts[part] = allocateCommands(device, pool, VK_COMMAND_BUFFER_LEVEL_SECONDARY);
        recordInto(parts[part], draw, target.pass.handle);
    }
    const auto record = [=](VkCommandBuffer commands) {
        target.begin(commands, VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
        vkCmdExecuteCommands(commands, static_cast<uint32_t>(parts.size()), parts.data());
        vkCmdEndRenderPass(commands);
    };
    return submitting(device, record, readImages(device, target.colors));
}

constexpr Pattern kPatterns[] = {
    {"tiny-draws", "4,000 draws of 8x8 pixels, each with its own push constants", changing<Change::PushConstants>},
    {"draws-by-scissor", "Each with its own scissor", changing<Change::Scissor>},
    {"draws-by-pipeline", "Each with another of 8 pipelines", changing<Change::Pipeline>},
    {"draws-by-dynamic-state", "Each after setting six dynamic states", changing<Change::DynamicState>},
    {"draws-by-set", "Each with another descriptor set", changing<Change::DescriptorSet>},
    {"draws-by-dynamic-offset", "Each with its own offset into a uniform buffer", changing<Change::DynamicOffset>},
    {"draws-by-vertex-buffer", "Each with its own offset into a vertex buffer", changing<Change::VertexBuffer>},
    {"draws-by-push-descriptors", "Each with two pushed descriptors", changing<Change::PushDescriptors>},
    {"draws-by-secondary", "2,000 secondary command buffers of one draw", executedSecondaries},
    {"small-clears", "4,000 clears of 16x16 pixels in one pass", smallClears<false>},
    {"clears-between-draws", "A small clear of colour and stencil before each of 4,000 draws", smallClears<true>},
    {"glyphs", "10,000 blended instances of a small rectangle", glyphs},
    {"lines", "2,000 lines of 64 pixels", lines},
    {"points", "20,000 points of 4x4 pixels", points},
    {"indirect-draws", "8,000 draws from a buffer, half of them culled to no instances", indirect},
    {"occlusion-queries", "A query around each of 500 draws", occlusionQueries},
};

}  // namespace

std::span<const Pattern> drawPatterns() { return kPatterns; }

}  // namespace gallery::patterns
