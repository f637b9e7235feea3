// What commands run against: the workers, the renderer, and the little state that outlives one command.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "exec/block_views.h"
#include "exec/bound_state.h"
#include "exec/monitor.h"
#include "exec/query_results.h"
#include "exec/stream_commands.h"
#include "inspect/capture.h"
#include "render/renderer.h"

namespace frisket {

class CommandList;

// Commands run one after another, each to its end, so most barriers need no work. The exception is a render pass, whose
// draws are only gathered until it ends or is flushed.
class Executor {
public:
    Executor(ThreadPool& threads, Monitor& monitor, BlockViews& blockViews);

    ThreadPool& threads() { return threads_; }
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
    void finishWrites() { blockViews_.decodeWritten(*this); }
    // With the bound state and the active queries.
    void draw(const DrawRange& range, bool isIndexed);

    // While a condition of conditional rendering fails, draws, dispatches and clears of attachments are skipped.
    void setConditionFails(bool fails) { conditionFails_ = fails; }
    bool conditionFails() const { return conditionFails_; }

    void activateQuery(VkQueryType type, uint32_t stream, QuerySlot& slot, bool isActive);
    void countComputeInvocations(uint64_t count);
    // Makes the result available, with the time, as soon as all earlier work is done.
    void completeQuery(QueryResults& results, uint32_t index);

    // Throws if the device is lost first.
    template <typename Condition>
    void waitUntil(const Condition& condition) {
        monitor_.noteQueueRests();
        const VkResult result = monitor_.wait(kWaitForever, condition);
        monitor_.noteQueueWorks();
        if (result != VK_SUCCESS) throwLost();
    }

private:
    [[noreturn]] static void throwLost();
    void writeTimestamp(QuerySlot& slot);
    void afterFlush();
    void publishQueries();

    ThreadPool& threads_;
    Monitor& monitor_;
    BlockViews& blockViews_;
    std::optional<inspect::QueueWatch> watch_;
    Renderer renderer_;
    std::deque<BoundState> boundStates_;  // one for each level of command buffers that is running
    BoundState* bound_ = nullptr;
    Arena snapshots_;  // for the draws since the last flush
    const PassDescription* pass_ = nullptr;
    uint32_t subpass_ = 0;
    bool conditionFails_ = false;
    QuerySlot* occlusion_ = nullptr;
    ActiveStatistics statistics_;
    StreamState streams_;
    std::vector<QuerySlot*> endedQueries_;
};

}  // namespace frisket
