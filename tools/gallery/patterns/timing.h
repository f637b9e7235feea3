// Times the steady repetitions of a pattern, in the same way on every driver.
#pragma once

#include "gallery/patterns/pattern.h"

namespace gallery::patterns {

struct Times {
    std::vector<double> elapsedMs;
    std::vector<double> cpuMs;  // of all threads together
};

uint32_t usableCpuCount();

// Repeats until the repetitions have stopped getting faster, and the driver does nothing in the background.
void warmUp(const Workload& workload);

// Repeats for that long, and at least three times.
Times timeRepetitions(const Workload& workload, double durationMs);

// What memcpy takes to read and write that many bytes in all, when every CPU copies a share.
double timeMemcpyMs(size_t trafficBytes);

}  // namespace gallery::patterns
