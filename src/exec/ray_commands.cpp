#include "exec/ray_commands.h"

#include "exec/executor.h"
#include "routine/rays/ray_pipeline.h"

namespace frisket {

// The shader binding table decides which shaders run, and so which descriptors are used. A launch is large enough to
// fill all threads, so it simply counts as writing all memory.
void TraceRaysCommand::run(Executor& executor) const {
    RayLaunch direct = launch;
    if (indirectSize != nullptr) {
        const auto [width, height, depth] = executor.read<VkTraceRaysIndirectCommandKHR>(indirectSize);
        direct.size = {width, height, depth};
    }
    const BindPoint& bound = executor.bound().at(VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR);
    executor.runJob(
        "rays", /*isBrief=*/false, [](MemoryFootprint& footprint) { footprint.writes.addEverything(); },
        [pipeline = pipeline, direct, sets = bound.sets.get(), constants = bound.pushConstants.get()](
            ThreadPool& threads) { pipeline->launch(threads, {&sets, &constants}, direct); });
}

void IndirectTraceRaysCommand::run(Executor& executor) const {
    const auto given = executor.read<VkTraceRaysIndirectCommand2KHR>(parameters);
    const RayLaunch launch{
        .generation = recordTable({given.raygenShaderRecordAddress, 0, given.raygenShaderRecordSize}),
        .miss = recordTable({given.missShaderBindingTableAddress, given.missShaderBindingTableStride,
                             given.missShaderBindingTableSize}),
        .hit = recordTable(
            {given.hitShaderBindingTableAddress, given.hitShaderBindingTableStride, given.hitShaderBindingTableSize}),
        .callable = recordTable({given.callableShaderBindingTableAddress, given.callableShaderBindingTableStride,
                                 given.callableShaderBindingTableSize}),
        .size = {given.width, given.height, given.depth}};
    TraceRaysCommand{pipeline, launch}.run(executor);
}

}  // namespace frisket
