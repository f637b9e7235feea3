#include "gallery/patterns/timing.h"

#include <sched.h>

#include <algorithm>
#include <barrier>
#include <cstring>
#include <thread>

#include "gallery/meters.h"

namespace gallery::patterns {
namespace {

constexpr double kWindowMs = 40;
constexpr double kLongestWarmUpMs = 3000;

double median(std::vector<double> values) {
    std::ranges::sort(values);
    return values[values.size() / 2];
}

// A driver that compiles better code in the background uses a CPU while it has nothing to do.
bool worksInBackground() {
    constexpr std::chrono::milliseconds kPause(2);
    std::this_thread::sleep_for(kPause);  // its idle threads may spin at first
    const Stopwatch stopwatch;
    std::this_thread::sleep_for(2 * kPause);
    return stopwatch.cpuMs() > stopwatch.elapsedMs() / 4;
}

}  // namespace

uint32_t usableCpuCount() {
    cpu_set_t cpus;
    return sched_getaffinity(0, sizeof(cpus), &cpus) == 0 ? CPU_COUNT(&cpus) : 1;
}

void warmUp(const Workload& workload) {
    constexpr uint32_t kCalmWindows = 2;
    constexpr double kFaster = 0.9;
    workload.repeat();
    const Stopwatch stopwatch;
    double bestMs = median(timeRepetitions(workload, kWindowMs).elapsedMs);
    for (uint32_t calmCount = 0; calmCount < kCalmWindows && stopwatch.elapsedMs() < kLongestWarmUpMs;) {
        const double windowMs = median(timeRepetitions(workload, kWindowMs).elapsedMs);
        calmCount = windowMs < kFaster * bestMs ? 0 : calmCount + 1;
        bestMs = std::min(bestMs, windowMs);
        while (worksInBackground() && stopwatch.elapsedMs() < kLongestWarmUpMs) calmCount = 0;
    }
}

Times timeRepetitions(const Workload& workload, double durationMs) {
    Times times;
    for (const Stopwatch all; times.elapsedMs.size() < 3 || all.elapsedMs() < durationMs;) {
        const Stopwatch one;
        workload.repeat();
        times.elapsedMs.push_back(one.elapsedMs());
        times.cpuMs.push_back(one.cpuMs());
    }
    return times;
}

double timeMemcpyMs(size_t trafficBytes) {
    constexpr uint32_t kCopyCount = 9;
    const uint32_t threadCount = usableCpuCount();
    const size_t shareBytes = trafficBytes / 2 / threadCount;
    const std::vector<uint8_t> source(shareBytes * threadCount, 1);
    std::vector<uint8_t> destination(source.size());
    std::barrier meeting(threadCount);
    const auto copyShare = [&](uint32_t thread) {
        std::vector<double> timesMs;
        for (uint32_t copy = 0; copy < kCopyCount; ++copy) {
            const Stopwatch stopwatch;
            std::memcpy(&destination[thread * shareBytes], &source[thread * shareBytes], shareBytes);
            meeting.arrive_and_wait();
            timesMs.push_back(stopwatch.elapsedMs());
        }
        return median(timesMs);
    };
    std::vector<std::jthread> others;
    for (uint32_t thread = 1; thread < threadCount; ++thread) others.emplace_back(copyShare, thread);
    return copyShare(0);
}

}  // namespace gallery::patterns
