// The one clock behind timestamps, the clocks of shaders and the times in the log.
#pragma once

#include <cstdint>
#include <ctime>

namespace frisket {

inline uint64_t readClockNs(clockid_t clock) {
    timespec time{};
    clock_gettime(clock, &time);
    return static_cast<uint64_t>(time.tv_sec) * 1'000'000'000 + time.tv_nsec;
}

inline uint64_t deviceTimeNs() { return readClockNs(CLOCK_MONOTONIC); }

class Stopwatch {
public:
    double milliseconds() const { return static_cast<double>(deviceTimeNs() - startNs_) / 1e6; }

private:
    uint64_t startNs_ = deviceTimeNs();
};

}  // namespace frisket
