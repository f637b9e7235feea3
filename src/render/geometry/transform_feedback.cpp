#include "render/geometry/transform_feedback.h"

#include <algorithm>
#include <cstring>
#include <vector>

#include "base/jobs/thread_pool.h"
#include "render/geometry/vertices/stream_outputs.h"
#include "routine/tess_geometry_routines.h"

namespace frisket {
namespace {

// Where the first captured vertex goes, in each buffer that takes it.
using Destinations = std::array<std::byte*, kMaxFeedbackBuffers>;

// Keeps only the primitives that fit all their buffers, and takes the room for them.
Destinations takeRoom(CapturedPrimitives& captured) {
    const TessGeometryRoutines& routines = *captured.draw->tessGeometry;
    const StreamOutputs& streams = *captured.draw->call.streams;
    FeedbackBuffers& buffers = *streams.buffers;
    std::array<uint64_t, kMaxFeedbackBuffers> primitiveBytes{};
    for (const TessGeometryRoutines::Capture& capture : routines.captures[captured.stream]) {
        if (buffers[capture.buffer].data == nullptr) continue;
        primitiveBytes[capture.buffer] = uint64_t{routines.captureStridesBytes[capture.buffer]} * captured.corners;
    }
    for (size_t i = 0; i < buffers.size(); ++i) {
        const uint64_t freeBytes = buffers[i].sizeBytes - std::min(buffers[i].usedBytes, buffers[i].sizeBytes);
        if (primitiveBytes[i] != 0)
            captured.primitives = std::min<uint64_t>(captured.primitives, freeBytes / primitiveBytes[i]);
    }
    Destinations destinations{};
    for (size_t i = 0; i < buffers.size(); ++i) {
        if (primitiveBytes[i] == 0) continue;
        destinations[i] = buffers[i].data + buffers[i].usedBytes;
        buffers[i].usedBytes += primitiveBytes[i] * captured.primitives;
    }
    if (DrawCounters* query = streams.feedbackQueries[captured.stream])
        query->capturedPrimitives += captured.primitives;
    return destinations;
}

void write(const CapturedPrimitives& captured, const Destinations& destinations) {
    const TessGeometryRoutines& routines = *captured.draw->tessGeometry;
    const uint32_t* word = captured.words;
    for (size_t vertex = 0; vertex < size_t{captured.primitives} * captured.corners; ++vertex) {
        for (const TessGeometryRoutines::Capture& capture : routines.captures[captured.stream]) {
            const size_t offsetBytes = vertex * routines.captureStridesBytes[capture.buffer] + capture.offsetBytes;
            if (std::byte* first = destinations[capture.buffer]) std::memcpy(first + offsetBytes, word, sizeof *word);
            ++word;
        }
    }
}

}  // namespace

void writeCapturedPrimitives(std::span<CapturedPrimitives> all, ThreadPool& threads) {
    std::ranges::sort(all, {}, &CapturedPrimitives::batch);
    std::vector<Destinations> destinations;
    for (CapturedPrimitives& captured : all) destinations.push_back(takeRoom(captured));
    threads.parallelFor(all.size(), [&](uint32_t i, uint32_t /*worker*/) { write(all[i], destinations[i]); });
}

}  // namespace frisket
