// The rounds whose tiles have yet to finish, and the bin memory that they hold.
#pragma once

#include <deque>

#include "base/jobs/job_queue.h"
#include "render/tile_round.h"

namespace frisket {

// A round fills bin memory from where the last unfinished one ended, so a row of small passes takes no more memory than
// one large pass. A large round needs the memory to itself. Only with many threads is there a second, in which geometry
// goes on while the tiles read the first: with few, little is gained.
class RoundPool {
public:
    explicit RoundPool(JobQueue& jobs) : jobs_(jobs) {}

    // Gives a round with empty bins, and may wait for an earlier one to finish.
    TileRound& take(const TileGrid& grid);
    // The round that was taken last stays in use until this job has finished.
    void holdUntil(JobQueue::JobId job) { taken_->job = job; }

    bool areAllFinished();
    void finishAll();

private:
    struct Slot {
        TileRound round;
        const BinMemory* memory = nullptr;
        JobQueue::JobId job = 0;  // zero while it is free
    };

    void freeFinished();
    Slot* findSlot();
    BinMemory* findMemory();

    JobQueue& jobs_;
    std::deque<BinMemory> memories_;
    std::deque<Slot> slots_;
    Slot* taken_ = nullptr;
};

}  // namespace frisket
