// The loops of a build. Their chunks have a fixed size, so that no result depends on the number of threads.
#pragma once

#include <algorithm>
#include <cstdint>

#include "base/bits.h"
#include "base/jobs/thread_pool.h"

namespace frisket::accel {

inline constexpr uint32_t kChunkItems = 4096;

// Calls work(begin, end) for each chunk of `count` indices. Without `threads` it all runs here.
inline void forEachChunk(ThreadPool* threads, uint32_t count, uint32_t chunkSize,
                         FunctionRef<void(uint32_t, uint32_t)> work) {
    const auto runChunk = [&](uint32_t chunk, uint32_t /*worker*/) {
        work(chunk * chunkSize, std::min((chunk + 1) * chunkSize, count));
    };
    const uint32_t chunkCount = divideRoundingUp(count, chunkSize);
    if (threads != nullptr && chunkCount > 1) return threads->parallelFor(chunkCount, runChunk);
    for (uint32_t chunk = 0; chunk < chunkCount; ++chunk) runChunk(chunk, 0);
}

}  // namespace frisket::accel
