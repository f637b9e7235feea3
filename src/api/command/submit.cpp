// vkQueueSubmit: turns submit infos into submissions for a queue.
#include <span>

#include "api/command/command_buffer.h"
#include "api/device/queue.h"
#include "api/entry_points.h"

namespace frisket::api {
namespace {

const CommandList* executableCommands(VkCommandBuffer buffer) {
    if (CommandBuffer::from(buffer)->status() != VK_SUCCESS) {
        throw Error(VK_ERROR_DEVICE_LOST, "a command buffer was submitted although its recording failed");
    }
    return &commandsOf(buffer);
}

Submission submissionOf(const VkSubmitInfo& info) {
    Submission submission;
    addSemaphores(submission, info);
    for (VkCommandBuffer buffer : std::span(info.pCommandBuffers, info.commandBufferCount)) {
        submission.commands.push_back(executableCommands(buffer));
    }
    return submission;
}

Submission submissionOf(const VkSubmitInfo2& info) {
    Submission submission;
    submission.waits = waitsFor(std::span(info.pWaitSemaphoreInfos, info.waitSemaphoreInfoCount));
    submission.signals = signalsOf(std::span(info.pSignalSemaphoreInfos, info.signalSemaphoreInfoCount));
    for (const VkCommandBufferSubmitInfo& buffer : std::span(info.pCommandBufferInfos, info.commandBufferInfoCount)) {
        submission.commands.push_back(executableCommands(buffer.commandBuffer));
    }
    return submission;
}

template <typename Info>
VkResult submitAll(VkQueue queue, std::span<const Info> infos, VkFence fence) {
    std::vector<Submission> submissions;
    submissions.reserve(infos.size());
    for (const Info& info : infos) submissions.push_back(submissionOf(info));
    return Queue::from(queue)->submit(std::move(submissions), fence);
}

}  // namespace

VkResult queueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo* infos, VkFence fence) {
    return submitAll(queue, std::span(infos, count), fence);
}

VkResult queueSubmit2(VkQueue queue, uint32_t count, const VkSubmitInfo2* infos, VkFence fence) {
    return submitAll(queue, std::span(infos, count), fence);
}

}  // namespace frisket::api
