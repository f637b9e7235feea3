// What commands run against: the jobs, the renderer, and the little state that outlives one command.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/jobs/job_queue.h"
#include "base/unaligned.h"
#include "exec/block_views.h"
#include "exec/bound_state.h"
#include "exec/dispatch_times.h"
#include "exec/monitor.h"
#include "exec/query_results.h"
#include "exec/sparse/sparse_space.h"
#include "exec/stream_commands.h"
#include "inspect/capture.h"
#include "render/renderer.h"

namespace frisket {

class CommandList;

// Commands have the effect of running one after another, so most barriers need no work. The draws of a render pass are
// only gathered until it ends or is flushed. Its tiles, dispatches and transfers become jobs, which may still be
// running when later commands are replayed. So a command that touches a resource's memory does it in one of three ways:
// through `runJob`, after `read`, or after `finishJobs`.
class Executor {
public:
    Executor(ThreadPool& threads, Monitor& monitor, BlockViews& blockViews, SparseSpace& sparse);
    ~Executor() { jobs_.abandon(); }

    // describe(MemoryFootprint&) adds all that body(ThreadPool&) reads and writes. The body may run later, on another
    // thread, unless it is brief: then making a job of it would take longer.
    template <typename Describe, typename Body>
    void runJob(const char* kind, bool isBrief, const Describe& describe, const Body& body) {
        ThreadPool& threads = jobs_.threads();
        const bool staysHere = !jobs_.overlaps() || (isBrief && !jobs_.shuffles());
        if (!staysHere || !jobs_.isIdle()) {
            footprint_.clear();
            describe(footprint_);
            if (staysHere) jobs_.finishConflicting(footprint_);
        }
        if (staysHere) return jobs_.runHere(kind, [&] { body(threads); }, isBrief);
        jobs_.add(kind, footprint_, [body, &threads] { body(threads); });
    }

    // Whether brief work can do without `runJob` and `noteWrite`: no job is left to wait for, and nothing looks on.
    bool isUnhindered() { return !isObserved_ && !sparse_.isInUse() && jobs_.isIdle(); }

    // A value that decides what is replayed, such as the size of an indirect draw. It waits for the jobs that write it.
    template <typename T>
    T read(const std::byte* address) {
        return loadUnaligned<T>(readBytes(address, sizeof(T)).data());
    }

    std::span<const std::byte> readBytes(const std::byte* address, size_t sizeBytes) {
        if (!jobs_.isIdle()) finishWriters(address, sizeBytes);
        return {address, sizeBytes};
    }

    void finishJobs() { jobs_.finish(); }
    // For work that declares no footprint, so all jobs are finished first.
    ThreadPool& threads() {
        finishJobs();
        return jobs_.threads();
    }

    JobQueue& jobs() { return jobs_; }
    DispatchTimes& dispatchTimes() { return dispatchTimes_; }
    Monitor& monitor() { return monitor_; }
    Renderer& renderer() { return renderer_; }
    StreamState& streams() { return streams_; }
    // Null unless the program is being inspected.
    inspect::QueueWatch* watch() { return watch_ ? &*watch_ : nullptr; }

    // A command buffer starts with nothing bound, and a secondary one leaves its caller's state as it was.
    void run(const CommandList& commands);
    BoundState& bound() { return *bound_; }

    void beginPass(const PassDescription& pass);
    void nextSubpass();
    void flushPass();
    void endPass();
    // For wherever earlier writes must be visible to later commands.
    void finishWrites() {
        if (sparse_.isInUse()) finishSparseWrites();
        blockViews_.markWrittenStale(*this);
    }
    // For all that a command writes to a buffer or an image, other than through a shader. It may be sparse.
    void noteWrite(WrittenBytes bytes) {
        if (sparse_.isInUse()) sparseWrites_.push_back(bytes);
    }
    // With the bound state and the active queries.
    void draw(const DrawRange& range, bool isIndexed);

    // While a condition of conditional rendering fails, draws, dispatches and clears of attachments are skipped.
    void setConditionFails(bool fails) { conditionFails_ = fails; }
    bool conditionFails() const { return conditionFails_; }

    void activateQuery(VkQueryType type, uint32_t stream, QuerySlot& slot, bool isActive);
    void countComputeInvocations(uint64_t count);
    // Makes the result available, with the time, as soon as all earlier work is done.
    void completeQuery(QueryResults& results, uint32_t index);

    // The innermost label names the jobs in a trace.
    void beginLabel(std::string_view text);
    void endLabel();

    // Throws if the device is lost first. The condition reads atomics and takes no lock.
    void waitUntil(FunctionRef<bool()> condition);

private:
    void finishWriters(const std::byte* address, size_t sizeBytes);
    void noteAttachmentWrites();
    void finishSparseWrites();
    void writeTimestamp(QuerySlot& slot);
    void afterFlush();
    void publishQueries();

    JobQueue jobs_;
    bool isObserved_;            // by the inspector, a trace, or a test that shuffles jobs
    MemoryFootprint footprint_;  // of the current command
    DispatchTimes dispatchTimes_;
    std::deque<std::string> labels_;
    Monitor& monitor_;
    BlockViews& blockViews_;
    SparseSpace& sparse_;
    std::vector<WrittenBytes> sparseWrites_;  // since `finishWrites`
    std::optional<inspect::QueueWatch> watch_;
    Renderer renderer_;
    std::deque<BoundState> boundStates_;  // one for each level of command buffers that is running
    BoundState* bound_ = nullptr;
    const PassDescription* pass_ = nullptr;
    uint32_t subpass_ = 0;
    bool conditionFails_ = false;
    QuerySlot* occlusion_ = nullptr;
    ActiveStatistics statistics_;
    StreamState streams_;
    std::vector<QuerySlot*> endedQueries_;
};

}  // namespace frisket
