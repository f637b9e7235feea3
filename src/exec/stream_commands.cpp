#include "exec/stream_commands.h"

#include <algorithm>

#include "base/unaligned.h"
#include "exec/executor.h"

namespace frisket {

const StreamOutputs* StreamState::snapshotActive() {
    if (snapshots_.empty() || snapshots_.back() != current_) snapshots_.push_back(current_);
    return &snapshots_.back();
}

void StreamState::activateQuery(VkQueryType type, uint32_t stream, DrawCounters* counters) {
    switch (type) {
        case VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT: current_.feedbackQueries[stream] = counters; break;
        case VK_QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT: current_.meshQuery = counters; break;
        default: current_.generatedQueries[stream] = counters;
    }
    noteChange();
}

void StreamState::beginFeedback(const FeedbackBuffers& buffers) {
    buffers_ = buffers;
    current_.buffers = &buffers_;
    noteChange();
}

void StreamState::endFeedback(const FeedbackCounters& counters) {
    for (size_t i = 0; i < counters.size(); ++i) {
        const auto usedBytes = static_cast<uint32_t>(buffers_[i].usedBytes);
        if (counters[i] != nullptr) storeUnaligned(counters[i], usedBytes);
    }
    current_.buffers = nullptr;
    noteChange();
}

void BeginFeedbackCommand::run(Executor& executor) const {
    FeedbackBuffers resumed = buffers;
    for (size_t i = 0; i < counters.size(); ++i) {
        if (counters[i] != nullptr) resumed[i].usedBytes = executor.read<uint32_t>(counters[i]);
    }
    executor.streams().beginFeedback(resumed);
}

// Zink lets later draws of the pass read what was captured, with no barrier between.
void EndFeedbackCommand::run(Executor& executor) const {
    executor.flushPass();
    executor.finishJobs();
    for (const FeedbackBuffer& buffer : executor.streams().feedbackBuffers())
        executor.noteWrite({buffer.data, buffer.data ? buffer.usedBytes : 0});
    for (std::byte* counter : counters) executor.noteWrite({counter, counter ? sizeof(uint32_t) : 0});
    executor.streams().endFeedback(counters);
}

void ByteCountDrawCommand::run(Executor& executor) const {
    const uint32_t usedBytes = executor.read<uint32_t>(counter);
    DrawRange counted = range;
    counted.count = (usedBytes - std::min(usedBytes, skippedBytes)) / std::max(strideBytes, 1U);
    executor.draw(counted, /*isIndexed=*/false);
}

}  // namespace frisket
