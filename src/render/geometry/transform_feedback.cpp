#include "render/geometry/transform_feedback.h"

#include <algorithm>
#include <cstring>
#include <vector>

#include "base/thread_pool.h"
#include "render/geometry/vertices/stream_outputs.h"
#include "routine/tess_geometry_routines.h"

namespace frisket {
namespace {

// Where the first vertex of a run goes, in each buffer that takes it.
using Destinations = std::array<std::byte*, kMaxFeedbackBuffers>;

// Cuts the run to the primitives that fit all its buffers, and takes the room for them.
Destinations takeRoom(CapturedRun& run) {
    const TessGeometryRoutines& stages = *run.draw->stages;
    const StreamOutputs& streams = *run.draw->call.streams;
    FeedbackBuffers& buffers = *streams.buffers;
    std::array<uint64_t, kMaxFeedbackBuffers> primitiveBytes{};
    for (const TessGeometryRoutines::Capture& capture : stages.captures[run.stream]) {
        if (buffers[capture.buffer].data == nullptr) continue;
        primitiveBytes[capture.buffer] = uint64_t{stages.captureStridesBytes[capture.buffer]} * run.corners;
    }
    for (size_t i = 0; i < buffers.size(); ++i) {
        const uint64_t freeBytes = buffers[i].sizeBytes - std::min(buffers[i].usedBytes, buffers[i].sizeBytes);
        if (primitiveBytes[i] != 0) run.primitives = std::min<uint64_t>(run.primitives, freeBytes / primitiveBytes[i]);
    }
    Destinations destinations{};
    for (size_t i = 0; i < buffers.size(); ++i) {
        if (primitiveBytes[i] == 0) continue;
        destinations[i] = buffers[i].data + buffers[i].usedBytes;
        buffers[i].usedBytes += primitiveBytes[i] * run.primitives;
    }
    if (DrawCounters* query = streams.feedbackQueries[run.stream]) query->capturedPrimitives += run.primitives;
    return destinations;
}

void write(const CapturedRun& run, const Destinations& destinations) {
    const TessGeometryRoutines& stages = *run.draw->stages;
    const uint32_t* word = run.words;
    for (size_t vertex = 0; vertex < size_t{run.primitives} * run.corners; ++vertex) {
        for (const TessGeometryRoutines::Capture& capture : stages.captures[run.stream]) {
            const size_t offsetBytes = vertex * stages.captureStridesBytes[capture.buffer] + capture.offsetBytes;
            if (std::byte* first = destinations[capture.buffer]) std::memcpy(first + offsetBytes, word, sizeof *word);
            ++word;
        }
    }
}

}  // namespace

void writeCapturedRuns(std::span<CapturedRun> runs, ThreadPool& threads) {
    std::ranges::sort(runs, {}, &CapturedRun::batch);
    std::vector<Destinations> destinations;
    for (CapturedRun& run : runs) destinations.push_back(takeRoom(run));
    threads.parallelFor(runs.size(), [&](uint32_t i, uint32_t /*worker*/) { write(runs[i], destinations[i]); });
}

}  // namespace frisket
