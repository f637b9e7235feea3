// A loop whose tasks may slow each other down by more than their threads gain.
//
// Shaders that update a few words with atomics do that. Each update takes the word's cache line from another core,
// which can cost fifty times as much as the update.
#pragma once

#include <cstdint>

#include "base/function_ref.h"

namespace frisket {

class ThreadPool;

// Calls task(index, isAlone) for every index below `count`, handing them out in rising order. It times its tasks, and
// leaves them to the calling thread for as long as that gets through them faster than all threads did together.
// While a task that `isAlone` runs, no other task of the loop does.
void parallelForUnlessContended(ThreadPool& threads, uint32_t count, FunctionRef<void(uint32_t, bool)> task);

}  // namespace frisket
