#include "exec/sync_commands.h"

#include "exec/command_list.h"
#include "exec/executor.h"

namespace frisket {

void SetEventCommand::run(Executor& executor) const {
    if (!isSet) return event->reset();
    event->set();
    executor.monitor().notify();
}

void WaitEventCommand::run(Executor& executor) const {
    executor.waitUntil([this] { return event->isSet(); });
    executor.finishWrites();
}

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
    results->write(range, destination);
}

void CallCommand::run(Executor& executor) const { commands->run(executor); }

}  // namespace frisket
