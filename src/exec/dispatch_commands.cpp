#include "exec/dispatch_commands.h"

#include "base/clock.h"
#include "base/jobs/thread_pool.h"
#include "exec/executor.h"

namespace frisket {

void DispatchCommand::run(Executor& executor) const {
    const uint64_t groups = uint64_t{dispatch.groupCount[0]} * dispatch.groupCount[1] * dispatch.groupCount[2];
    if (groups == 0 || executor.conditionFails()) return;
    const Resources bound = executor.bound().computeResources();
    DispatchTimes& times = executor.dispatchTimes();
    executor.runJob(
        "dispatch", times.isBrief(routine, groups),
        [&](MemoryFootprint& footprint) { routine->resourceUse().addTo(footprint, *bound.sets, executor.jobs()); },
        [command = *this, sets = *bound.sets, constants = *bound.pushConstants, groups, &times](ThreadPool& threads) {
            const bool isTimed = threads.workerCount() > 1;
            const uint64_t startNs = isTimed ? deviceTimeNs() : 0;
            command.routine->dispatch(threads, {&sets, &constants}, command.dispatch);
            if (isTimed) times.note(command.routine, groups, deviceTimeNs() - startNs);
        });
    executor.countComputeInvocations(groups * routine->invocationsPerWorkgroup());
}

void IndirectDispatchCommand::run(Executor& executor) const {
    DispatchCommand direct{routine, {}};
    const auto [x, y, z] = executor.read<VkDispatchIndirectCommand>(parameters);
    direct.dispatch.groupCount = {x, y, z};
    direct.run(executor);
}

}  // namespace frisket
