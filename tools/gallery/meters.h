// What is measured of a process: its time, and its memory.
#pragma once

#include <chrono>
#include <ctime>

namespace gallery {

class Stopwatch {
public:
    double elapsedMs() const { return std::chrono::duration<double, std::milli>(Clock::now() - start_).count(); }
    // Of all threads together.
    double cpuMs() const { return 1000.0 * static_cast<double>(std::clock() - cpuStart_) / CLOCKS_PER_SEC; }

private:
    using Clock = std::chrono::steady_clock;
    std::clock_t cpuStart_ = std::clock();
    Clock::time_point start_ = Clock::now();
};

// The largest resident size so far.
size_t peakMemoryBytes();

}  // namespace gallery
