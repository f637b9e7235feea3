#include "exec/stream_commands.h"

#include <algorithm>
#include <cstring>

#include "exec/executor.h"

namespace frisket {
namespace {

uint32_t readCounter(Executor& executor, const std::byte* counter) {
    if (executor.streams().isPending(counter)) executor.flushPass();
    uint32_t usedBytes = 0;
    std::memcpy(&usedBytes, counter, sizeof usedBytes);
    return usedBytes;
}

}  // namespace

const StreamOutputs* StreamState::snapshotActive() {
    if (snapshots_.empty() || snapshots_.back() != current_) snapshots_.push_back(current_);
    return &snapshots_.back();
}

void StreamState::activateQuery(VkQueryType type, uint32_t stream, DrawCounters* counters) {
    const bool isFeedback = type == VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT;
    (isFeedback ? current_.feedbackQueries : current_.generatedQueries)[stream] = counters;
    noteChange();
}

void StreamState::beginFeedback(const FeedbackBuffers& buffers) {
    current_.buffers = &buffers_.emplace_back(buffers);
    noteChange();
}

void StreamState::endFeedback(const FeedbackCounters& counters) {
    for (size_t i = 0; current_.buffers != nullptr && i < counters.size(); ++i) {
        if (counters[i] != nullptr) pendingCounters_.push_back({counters[i], &(*current_.buffers)[i]});
    }
    current_.buffers = nullptr;
    noteChange();
}

bool StreamState::isPending(const std::byte* counter) const {
    return std::ranges::find(pendingCounters_, counter, &PendingCounter::address) != pendingCounters_.end();
}

void StreamState::afterFlush() {
    for (const auto [address, buffer] : pendingCounters_) {
        const auto usedBytes = static_cast<uint32_t>(buffer->usedBytes);
        std::memcpy(address, &usedBytes, sizeof usedBytes);
    }
    pendingCounters_.clear();
}

void StreamState::afterPass() {
    afterFlush();
    endFeedback({});
    snapshots_.clear();
    buffers_.clear();
}

void BeginFeedbackCommand::run(Executor& executor) const {
    FeedbackBuffers resumed = buffers;
    for (size_t i = 0; i < counters.size(); ++i) {
        if (counters[i] != nullptr) resumed[i].usedBytes = readCounter(executor, counters[i]);
    }
    executor.streams().beginFeedback(resumed);
}

void EndFeedbackCommand::run(Executor& executor) const { executor.streams().endFeedback(counters); }

void ByteCountDrawCommand::run(Executor& executor) const {
    const uint32_t usedBytes = readCounter(executor, counter);
    DrawCall counted = call;
    counted.count = (usedBytes - std::min(usedBytes, skippedBytes)) / std::max(strideBytes, 1U);
    executor.draw(counted);
}

}  // namespace frisket
