// A loop in which each thread keeps to its own part of the indices, for work that streams through memory.
#pragma once

#include <cstdint>

#include "base/function_ref.h"

namespace frisket {

class ThreadPool;

// Like ThreadPool::parallelFor, but in no fixed order. A thread works through its own share from the front, and then
// helps with the others from their back:
//
//     index    0 1 2 3   4 5 6 7
//     thread   0 0 0 0   1 1 1 0
//
// So a thread gets much the same indices in each such loop. What it wrote in the last frame or the last step is still
// in its core's caches, and need not be fetched from another core's.
//
// The first `urgentCount` indices belong to no share, and are handed out before all others.
void parallelForInShares(ThreadPool& threads, uint32_t count, FunctionRef<void(uint32_t, uint32_t)> task,
                         uint32_t urgentCount = 0);

}  // namespace frisket
