// The one clock behind timestamps and the clocks of shaders.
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

}  // namespace frisket
