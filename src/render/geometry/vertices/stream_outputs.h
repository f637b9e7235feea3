// Where the vertex streams of a draw go besides the rasterizer: to transform feedback buffers, and into queries.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "render/description/draw.h"
#include "shader/program/program.h"

namespace frisket {

struct FeedbackBuffer {
    std::byte* data = nullptr;  // null if none is bound
    uint64_t sizeBytes = 0;
    uint64_t usedBytes = 0;  // up to date once the renderer has flushed
};
using FeedbackBuffers = std::array<FeedbackBuffer, kMaxFeedbackBuffers>;

struct StreamOutputs {
    FeedbackBuffers* buffers = nullptr;  // null unless transform feedback is active
    // For each stream, and null where no such query is active.
    std::array<DrawCounters*, kMaxVertexStreams> feedbackQueries{};
    std::array<DrawCounters*, kMaxVertexStreams> generatedQueries{};
    DrawCounters* meshQuery = nullptr;  // of the primitives that mesh shaders generate

    bool operator==(const StreamOutputs&) const = default;
};

}  // namespace frisket
