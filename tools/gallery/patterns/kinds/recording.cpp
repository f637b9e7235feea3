// Recording alone. What the last repetition recorded is submitted afterwards, for the result.
#include <memory>

#include "gallery/kit/commands.h"
#include "gallery/patterns/command_buffers.h"
#include "gallery/patterns/small_draws.h"

namespace gallery::patterns {
namespace {

using CommandBuffers = std::vector<VkCommandBuffer>;

// `record` is given the primary command buffers that it left the last time, and leaves those to submit.
Workload recording(Device& device, const std::function<void(CommandBuffers&)>& record, const Reader& read) {
    const auto recorded = std::make_shared<CommandBuffers>();
    const auto submitAndRead = [&device, recorded, read] {
        submit(device, *recorded);
        waitUntilIdle(device);
        return read();
    };
    return {[=] { record(*recorded); }, submitAndRead};
}

// Into one command buffer, whose pool is reset each time.
Workload rerecording(Device& device, const std::function<void(VkCommandBuffer)>& record, const Reader& read) {
    VkCommandPool pool = createCommandPool(device);
    VkCommandBuffer commands = allocateCommands(device, pool);
    const auto again = [=, &device](CommandBuffers& recorded) {
        check(vkResetCommandPool(device, pool, 0), "vkResetCommandPool");
        recordInto(commands, record);
        recorded = {commands};
    };
    return recording(device, again, read);
}

template <Change kChange>
Workload changing(Device& device) {
    const Target target = createTarget(device, {.depthStencil = true});
    const SmallDraws draws = prepareSmallDraws(device, target, kChange);
    const auto record = [=](VkCommandBuffer commands) {
        target.begin(commands);
        draws(commands, 0, 20000);
        vkCmdEndRenderPass(commands);
    };
    return rerecording(device, record, readImages(device, target.colors));
}

constexpr uint32_t kSmallCount = 2000;

// Each command buffer is allocated for one small copy, and freed in the next repetition.
Workload oneTimeBuffers(Device& device) {
    VkCommandPool pool = createCommandPool(device, VK_COMMAND_POOL_CREATE_TRANSIENT_BIT);
    const Buffer source = randomWords(device, kSmallCount);
    const Buffer result = zeroWords(device, kSmallCount);
    const auto record = [=, &device](CommandBuffers& recorded) {
        for (VkCommandBuffer commands : recorded) vkFreeCommandBuffers(device, pool, 1, &commands);
        recorded.clear();
        for (VkDeviceSize offset = 0; offset < source.sizeBytes; offset += 4) {
            const VkBufferCopy region{offset, offset, 4};
            const auto copy = [&](VkCommandBuffer commands) {
                vkCmdCopyBuffer(commands, source.handle, result.handle, 1, &region);
                barrier(commands);
            };
            recordInto(recorded.emplace_back(allocateCommands(device, pool)), std::ref(copy));
        }
    };
    return recording(device, record, readBuffer(result, Values::Exact));
}

Workload secondaries(Device& device) {
    const Target target = createTarget(device, {.depthStencil = true});
    const SmallDraws draws = prepareSmallDraws(device, target, Change::DescriptorSet);
    VkCommandPool pool = createCommandPool(device);
    CommandBuffers parts(kSmallCount);
    for (VkCommandBuffer& part : parts) part = allocateCommands(device, pool, VK_COMMAND_BUFFER_LEVEL_SECONDARY);
    const auto record = [=, &device](VkCommandBuffer primary) {
        check(vkResetCommandPool(device, pool, 0), "vkResetCommandPool");
        for (uint32_t part = 0; part < kSmallCount; ++part) {
            const auto draw = [&](VkCommandBuffer commands) {
                setWholeViewport(commands, target.pass.size);
                draws(commands, 2 * part, 2);
            };
            recordInto(parts[part], std::ref(draw), target.pass.handle);
        }
        target.begin(primary, VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
        vkCmdExecuteCommands(primary, kSmallCount, parts.data());
        vkCmdEndRenderPass(primary);
    };
    return rerecording(device, record, readImages(device, target.colors));
}

Workload passes(Device& device) {
    const Target target = createTarget(device, {.size = {64, 64}, .depthStencil = true});
    const Program program = graphicsProgram(device, target.pass, {});
    const auto record = [=](VkCommandBuffer commands) {
        for (uint32_t pass = 0; pass < kSmallCount; ++pass) {
            target.begin(commands);
            program.bind(commands, {.index = pass, .size = 0.5F});
            vkCmdDraw(commands, kRectangleVertices, 1, 0, 0);
            vkCmdEndRenderPass(commands);
        }
    };
    return rerecording(device, record, readImages(device, target.colors));
}

// As a render graph records them: a barrier for each image, before and after each pass.
Workload renderGraph(Device& device) {
    constexpr VkExtent2D kSize{64, 64};
    std::vector<Image> images(4);
    for (Image& image : images) image = blankImage(device, {kSize, kRgba8, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT});
    const auto record = [=](VkCommandBuffer commands) {
        for (uint32_t pass = 0; pass < kSmallCount; ++pass) {
            VkRenderingAttachmentInfo colors[2];
            for (uint32_t color = 0; color < 2; ++color) {
                const Image& image = images[(pass + color) % images.size()];
                transition(commands, image, kGeneral, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
                colors[color] = {
                    .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                    .imageView = image.view,
                    .imageLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
                    .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                    .clearValue = {{{static_cast<float>(pass % 16) / 15, static_cast<float>(color), 0, 1}}}};
            }
            const VkRenderingInfo info{VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{}, kSize}, 1, 0, 2, colors};
            vkCmdBeginRendering(commands, &info);
            vkCmdEndRendering(commands);
            for (uint32_t color = 0; color < 2; ++color)
                transition(commands, images[(pass + color) % images.size()], colors[color].imageLayout, kGeneral);
        }
    };
    return rerecording(device, record, readImages(device, images));
}

constexpr Pattern kPatterns[] = {
    {"record-push-constants", "20,000 draws, each with its own push constants", changing<Change::PushConstants>},
    {"record-scissors", "Each with its own scissor", changing<Change::Scissor>},
    {"record-pipelines", "Each with another of 8 pipelines", changing<Change::Pipeline>},
    {"record-dynamic-state", "Each after setting six dynamic states", changing<Change::DynamicState>},
    {"record-sets", "Each with another descriptor set", changing<Change::DescriptorSet>},
    {"record-push-descriptors", "Each with two pushed descriptors", changing<Change::PushDescriptors>},
    {"record-vertex-buffers", "Each with its own offset into a vertex buffer", changing<Change::VertexBuffer>},
    {"record-passes", "2,000 render passes of one draw", passes},
    {"record-render-graph", "2,000 dynamic passes, with four image barriers for each", renderGraph},
    {"one-time-command-buffers", "Allocates, records and frees 2,000 command buffers of one copy", oneTimeBuffers},
    {"secondary-command-buffers", "2,000 secondary command buffers of two draws", secondaries},
};

}  // namespace

std::span<const Pattern> recordingPatterns() { return kPatterns; }

}  // namespace gallery::patterns
