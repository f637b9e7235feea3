#include "exec/query_commands.h"

#include "exec/executor.h"

namespace frisket {

void ResetQueriesCommand::run(Executor& /*executor*/) const { results->reset(range); }

void BeginQueryCommand::run(Executor& executor) const {
    executor.activateQuery(results->type(), stream, (*results)[index], /*isActive=*/true);
}

void EndQueryCommand::run(Executor& executor) const {
    if (results->type() != VK_QUERY_TYPE_TIMESTAMP) {
        executor.activateQuery(results->type(), stream, (*results)[index], /*isActive=*/false);
    }
    executor.completeQuery(*results, index);
}

void CopyQueriesCommand::run(Executor& executor) const {
    if (destination.flags & VK_QUERY_RESULT_WAIT_BIT)
        executor.waitUntil([this] { return results->areAvailable(range); });
    executor.finishJobs();
    results->write(range, destination);
    // A value for each bit of a mask of statistics, and the availability.
    constexpr size_t kMaxResultBytes = 33 * sizeof(uint64_t);
    if (range.count != 0)
        executor.noteWrite({destination.data, (range.count - 1) * destination.strideBytes + kMaxResultBytes});
}

}  // namespace frisket
