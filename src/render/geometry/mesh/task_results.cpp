#include "render/geometry/mesh/task_results.h"

#include "base/error.h"

namespace frisket {

MeshGrid workgroupAt(const MeshGrid& grid, uint32_t index) {
    const uint32_t row = index / grid[0];
    return {index % grid[0], row % grid[1], row / grid[1]};
}

void stepToNextWorkgroup(Dispatch& dispatch) {
    for (size_t axis = 0; axis < 3 && ++dispatch.baseGroup[axis] == dispatch.groupCount[axis]; ++axis)
        dispatch.baseGroup[axis] = 0;
}

MeshInputs meshInputsOf(const GeometryDraw& draw, const DrawPiece& piece) {
    const DrawCall& call = draw.call;
    const MeshGrid grid{call.gridWidth, call.gridHeight, call.count / call.gridWidth / call.gridHeight};
    return {.grid = {workgroupAt(grid, piece.begin), grid},
            .resources = call.resources,
            .payload = nullptr,
            .drawIndex = call.drawIndex,
            .viewIndex = draw.viewIndexIn(piece.view)};
}

void TaskResults::run(const GeometryDraw& draw, const DrawPiece& piece) {
    const MeshRoutines& routines = *draw.mesh;
    const uint32_t count = piece.end - piece.begin;
    tasks_.clear();
    payloadBytes_ = routines.payloadBytes;
    // What the mesh shader reads beyond the task shader's payload is zero.
    payloads_.assign(count * payloadBytes_, std::byte{});
    MeshInputs inputs = meshInputsOf(draw, piece);
    for (uint32_t i = 0; i < count; ++i, stepToNextWorkgroup(inputs.grid)) {
        MeshGrid emitted{};
        routines.task->entry<TaskFunction>()(&inputs, &emitted, payloads_.data() + tasks_.size() * payloadBytes_);
        throwDeferredFailure();
        if (const uint32_t meshes = countWorkgroups(emitted))
            tasks_.push_back({emitted, meshCount(), meshCount() + meshes});
    }
    if (DrawCounters* counters = draw.call.statistics)
        counters->taskInvocations.fetch_add(uint64_t{count} * routines.taskInvocations, std::memory_order_relaxed);
}

}  // namespace frisket
