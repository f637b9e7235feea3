// Gives times to the timestamps that are written inside a render pass.
//
// The draws of a pass do not run one after the other: all vertices are shaded first, and then each tile runs all its
// draws. So there is no moment at which one draw has ended and the next has not begun. Instead the timestamps cut the
// draws into intervals, the work on each interval is measured, and the time that the whole took is shared out by that:
//
//     draws        A | B C | D       two timestamps
//     work         1 |  6  | 3       if the pass ran from 100 ms to 120 ms,
//     timestamps    102   114        these are their values
#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <span>

#include "render/description/geometry_draw.h"

namespace frisket {

class PassClock {
public:
    // Forgets the timestamps. The work that follows is measured from now.
    void restart();
    // `timeNs` is written by `finish`.
    void addTimestamp(uint32_t drawsBefore, std::atomic<uint64_t>& timeNs);
    bool hasTimestamps() const { return !intervals_.empty(); }

    // The geometry stage mixes draws in its batches, so its time is shared out by their numbers of vertices.
    void addGeometryWork(std::span<const GeometryDraw> draws, uint64_t workNs);
    void finish();

    // Measures the work of one tile, on the thread that runs it.
    class TileStopwatch {
    public:
        explicit TileStopwatch(PassClock& clock);

        bool hasTimestampBefore(uint32_t draw) const;
        // Gives the time since the last lap to the current interval, and moves on to the one that has this draw.
        void lap(uint32_t draw);

    private:
        PassClock& clock_;
        size_t interval_ = 0;
        uint64_t lapStartNs_;
    };

private:
    // The draws between a timestamp and the one before it.
    struct Interval {
        Interval(uint32_t endDraw, std::atomic<uint64_t>& timeNs) : endDraw(endDraw), timeNs(timeNs) {}

        uint32_t endDraw;
        std::atomic<uint64_t>& timeNs;
        std::atomic<uint64_t> workNs = 0;
    };

    std::atomic<uint64_t>& workOf(size_t interval);

    uint64_t startNs_ = 0;
    std::deque<Interval> intervals_;
    std::atomic<uint64_t> workAfterLastNs_ = 0;
};

}  // namespace frisket
