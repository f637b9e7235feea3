#include "render/observers/pass_clock.h"

#include <algorithm>
#include <utility>

#include "base/clock.h"

namespace frisket {
namespace {

double vertexCount(std::span<const GeometryDraw> draws) {
    double count = 0;
    for (const GeometryDraw& draw : draws) count += static_cast<double>(draw.call.count) * draw.call.instanceCount;
    return count;
}

uint64_t shareOf(uint64_t wholeNs, double part, double total) {
    return total > 0 ? static_cast<uint64_t>(static_cast<double>(wholeNs) * (part / total)) : 0;
}

}  // namespace

void PassClock::restart() {
    startNs_ = deviceTimeNs();
    intervals_.clear();
    workAfterLastNs_ = 0;
}

void PassClock::addTimestamp(uint32_t drawsBefore, std::atomic<uint64_t>& timeNs) {
    intervals_.emplace_back(drawsBefore, timeNs);
}

std::atomic<uint64_t>& PassClock::workOf(size_t interval) {
    return interval < intervals_.size() ? intervals_[interval].workNs : workAfterLastNs_;
}

void PassClock::addGeometryWork(std::span<const GeometryDraw> draws, uint64_t workNs) {
    const double total = vertexCount(draws);
    size_t first = 0;
    for (size_t i = 0; i <= intervals_.size(); ++i) {
        const size_t end = i < intervals_.size() ? intervals_[i].endDraw : draws.size();
        workOf(i) += shareOf(workNs, vertexCount(draws.subspan(first, end - first)), total);
        first = end;
    }
}

void PassClock::finish() {
    const uint64_t elapsedNs = deviceTimeNs() - startNs_;
    uint64_t totalNs = workAfterLastNs_;
    for (const Interval& interval : intervals_) totalNs += interval.workNs;
    uint64_t doneNs = 0;
    for (const Interval& interval : intervals_) {
        doneNs += interval.workNs;
        interval.timeNs = startNs_ + shareOf(elapsedNs, static_cast<double>(doneNs), static_cast<double>(totalNs));
    }
}

PassClock::TileStopwatch::TileStopwatch(PassClock& clock) : clock_(clock), lapStartNs_(deviceTimeNs()) {}

bool PassClock::TileStopwatch::hasTimestampBefore(uint32_t draw) const {
    return interval_ < clock_.intervals_.size() && clock_.intervals_[interval_].endDraw <= draw;
}

void PassClock::TileStopwatch::lap(uint32_t draw) {
    const uint64_t nowNs = deviceTimeNs();
    clock_.workOf(interval_) += nowNs - std::exchange(lapStartNs_, nowNs);
    const auto& intervals = clock_.intervals_;
    interval_ = std::ranges::upper_bound(intervals, draw, {}, &Interval::endDraw) - intervals.begin();
}

}  // namespace frisket
