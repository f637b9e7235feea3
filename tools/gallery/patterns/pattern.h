// A pattern is one way of using the API, a few milliseconds long. Each file of kinds/ has a table of them.
#pragma once

#include <functional>
#include <span>

#include "gallery/patterns/result.h"

namespace gallery {
class Device;
}

namespace gallery::patterns {

using Reader = std::function<Result()>;

struct Workload {
    // What is timed. The result is the same after any number of repetitions but none.
    std::function<void()> repeat;
    Reader read;
    // The least that a repetition must read and write, where that may be what bounds it.
    size_t trafficBytes = 0;
};

struct Pattern {
    const char* name;
    const char* summary;
    Workload (*create)(Device&);
    bool oversubscribed = false;  // whether the driver is told to use more threads than there are cores
};

std::span<const Pattern> computePatterns();
std::span<const Pattern> samplingPatterns();
std::span<const Pattern> fragmentPatterns();
std::span<const Pattern> drawPatterns();
std::span<const Pattern> schedulingPatterns();
std::span<const Pattern> transferPatterns();
std::span<const Pattern> recordingPatterns();
std::span<const Pattern> objectPatterns();

}  // namespace gallery::patterns
