#include "exec/dispatch_commands.h"

#include <cstring>

#include "exec/executor.h"

namespace frisket {

void DispatchCommand::run(Executor& executor) const {
    const uint64_t groups = uint64_t{dispatch.groupCount[0]} * dispatch.groupCount[1] * dispatch.groupCount[2];
    if (groups == 0 || executor.conditionFails()) return;
    routine->dispatch(executor.threads(), executor.bound().computeResources(), dispatch);
    executor.countComputeInvocations(groups * routine->invocationsPerWorkgroup());
}

void IndirectDispatchCommand::run(Executor& executor) const {
    DispatchCommand direct{routine, {}};
    std::memcpy(direct.dispatch.groupCount.data(), parameters, sizeof(VkDispatchIndirectCommand));
    direct.run(executor);
}

}  // namespace frisket
