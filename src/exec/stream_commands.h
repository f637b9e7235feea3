// Transform feedback and the queries of vertex streams, while commands are replayed.
#pragma once

#include <array>
#include <deque>

#include "render/geometry/vertices/stream_outputs.h"

namespace frisket {

class Executor;

// For each buffer, where the count of its used bytes is kept. Any may be null.
using FeedbackCounters = std::array<std::byte*, kMaxFeedbackBuffers>;

// Draws run when their pass is flushed, so the snapshots that they point at last until then.
class StreamState {
public:
    // Null if nothing is active.
    const StreamOutputs* snapshot() { return isActive_ ? snapshotActive() : nullptr; }
    void activateQuery(VkQueryType type, uint32_t stream, DrawCounters* counters);  // null ends it
    void beginFeedback(const FeedbackBuffers& buffers);
    // Only after a flush.
    const FeedbackBuffers& feedbackBuffers() const { return buffers_; }
    void endFeedback(const FeedbackCounters& counters);
    void afterFlush() { snapshots_.clear(); }

private:
    const StreamOutputs* snapshotActive();
    void noteChange() { isActive_ = current_ != StreamOutputs{}; }

    StreamOutputs current_;
    bool isActive_ = false;
    std::deque<StreamOutputs> snapshots_;
    FeedbackBuffers buffers_;
};

struct BeginFeedbackCommand {
    FeedbackBuffers buffers;
    FeedbackCounters counters;
    void run(Executor& executor) const;
};

struct EndFeedbackCommand {
    FeedbackCounters counters;
    void run(Executor& executor) const;
};

struct ByteCountDrawCommand {
    DrawRange range;  // without its count
    const std::byte* counter;
    uint32_t skippedBytes;
    uint32_t strideBytes;
    void run(Executor& executor) const;
};

}  // namespace frisket
