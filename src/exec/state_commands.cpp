#include "exec/state_commands.h"

#include "base/short_copy.h"
#include "exec/executor.h"

namespace frisket {

void BindPipelineCommand::run(Executor& executor) const { executor.bound().bindPipeline(*program, *state); }

void SetStateCommand::run(Executor& executor) const {
    executor.bound().state().set(group, offsetBytes, {value, sizeBytes});
}

void BindSetCommand::run(Executor& executor) const {
    BoundSets& sets = executor.bound().at(bindPoint).sets.edit();
    sets.memory[set] = memory;
    sets.dynamicOffsets[set] = dynamicOffsets;
    sets.missingCounts[set] = missingCount;
}

void PushConstantsCommand::run(Executor& executor) const {
    for (const VkPipelineBindPoint bindPoint :
         {VK_PIPELINE_BIND_POINT_GRAPHICS, VK_PIPELINE_BIND_POINT_COMPUTE, VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR}) {
        if ((bindPoints & bitOfBindPoint(bindPoint)) == 0) continue;
        copyShort(executor.bound().at(bindPoint).pushConstants.edit().bytes.data() + offsetBytes, values, sizeBytes);
    }
}

void BindVertexBufferCommand::run(Executor& executor) const { executor.bound().bindVertexBuffer(binding, buffer); }

void BindIndexBufferCommand::run(Executor& executor) const { executor.bound().bindIndexBuffer(buffer); }

void SetRestartIndexCommand::run(Executor& executor) const { executor.bound().setRestartIndex(index); }

}  // namespace frisket
