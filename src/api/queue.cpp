#include "api/queue.h"

#include <span>

#include "api/command_buffer.h"
#include "api/entry_points.h"
#include "api/structures.h"
#include "api/sync_objects.h"

namespace frisket::api {
namespace {

using SemaphoreUse = SemaphoreValue (Semaphore::*)(uint64_t value);

std::vector<SemaphoreValue> semaphoreValues(SemaphoreUse use, std::span<const VkSemaphore> semaphores,
                                            std::span<const uint64_t> values) {
    std::vector<SemaphoreValue> result;
    for (size_t i = 0; i < semaphores.size(); ++i) {
        result.push_back((Semaphore::from(semaphores[i])->*use)(values.data() && i < values.size() ? values[i] : 0));
    }
    return result;
}

std::vector<SemaphoreValue> semaphoreValues(SemaphoreUse use, std::span<const VkSemaphoreSubmitInfo> infos) {
    std::vector<SemaphoreValue> values;
    for (const VkSemaphoreSubmitInfo& info : infos) {
        values.push_back((Semaphore::from(info.semaphore)->*use)(info.value));
    }
    return values;
}

const CommandList* executableCommands(VkCommandBuffer buffer) {
    if (CommandBuffer::from(buffer)->status() != VK_SUCCESS) {
        throw Error(VK_ERROR_DEVICE_LOST, "a command buffer was submitted although its recording failed");
    }
    return &commandsOf(buffer);
}

Submission submissionOf(const VkSubmitInfo& info) {
    const auto* found = findInChain<VkTimelineSemaphoreSubmitInfo>(info);
    const VkTimelineSemaphoreSubmitInfo timeline = found ? *found : VkTimelineSemaphoreSubmitInfo{};
    Submission submission;
    submission.waits = waitsFor({info.pWaitSemaphores, info.waitSemaphoreCount},
                                {timeline.pWaitSemaphoreValues, timeline.waitSemaphoreValueCount});
    submission.signals = semaphoreValues(&Semaphore::signalOf, {info.pSignalSemaphores, info.signalSemaphoreCount},
                                         {timeline.pSignalSemaphoreValues, timeline.signalSemaphoreValueCount});
    for (VkCommandBuffer buffer : std::span(info.pCommandBuffers, info.commandBufferCount)) {
        submission.commands.push_back(executableCommands(buffer));
    }
    return submission;
}

Submission submissionOf(const VkSubmitInfo2& info) {
    Submission submission;
    submission.waits =
        semaphoreValues(&Semaphore::waitFor, std::span(info.pWaitSemaphoreInfos, info.waitSemaphoreInfoCount));
    submission.signals =
        semaphoreValues(&Semaphore::signalOf, std::span(info.pSignalSemaphoreInfos, info.signalSemaphoreInfoCount));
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

std::vector<SemaphoreValue> waitsFor(std::span<const VkSemaphore> semaphores, std::span<const uint64_t> values) {
    return semaphoreValues(&Semaphore::waitFor, semaphores, values);
}

VkResult Queue::submit(std::vector<Submission> submissions, VkFence fence) {
    if (monitor_.isLost()) return VK_ERROR_DEVICE_LOST;
    if (fence != VK_NULL_HANDLE) {
        if (submissions.empty()) submissions.emplace_back();
        submissions.back().fence = &Fence::from(fence)->state();
    }
    thread_.submit(std::move(submissions));
    return VK_SUCCESS;
}

VkResult queueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo* infos, VkFence fence) {
    return submitAll(queue, std::span(infos, count), fence);
}

VkResult queueSubmit2(VkQueue queue, uint32_t count, const VkSubmitInfo2* infos, VkFence fence) {
    return submitAll(queue, std::span(infos, count), fence);
}

VkResult queueBindSparse(VkQueue /*queue*/, uint32_t /*count*/, const VkBindSparseInfo* /*infos*/, VkFence /*fence*/) {
    throw Error(VK_ERROR_FEATURE_NOT_PRESENT, "no queue supports sparse binding");
}

VkResult queueWaitIdle(VkQueue queue) { return Queue::from(queue)->waitIdle(); }

}  // namespace frisket::api
