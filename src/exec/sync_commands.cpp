#include "exec/sync_commands.h"

#include "exec/executor.h"

namespace frisket {

void SetEventCommand::run(Executor& executor) const {
    executor.finishJobs();
    if (!isSet) return event->reset();
    event->set();
    executor.monitor().notify();
}

void WaitEventCommand::run(Executor& executor) const {
    executor.waitUntil([this] { return event->isSet(); });
    executor.finishWrites();
}

}  // namespace frisket
