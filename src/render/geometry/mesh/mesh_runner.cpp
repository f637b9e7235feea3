#include "render/geometry/mesh/mesh_runner.h"

#include <algorithm>

#include "base/error.h"

namespace frisket {

void MeshRunner::runWithoutTasks(const GeometryDraw& draw, const DrawPiece& piece) {
    begin(draw, piece.end - piece.begin);
    // A mesh shader may read a payload that no task shader has written.
    if (emptyPayload_.size() < routines_->payloadBytes) emptyPayload_.resize(routines_->payloadBytes);
    MeshInputs inputs = meshInputsOf(draw, piece);
    inputs.payload = emptyPayload_.data();
    runWorkgroups(inputs, piece.end - piece.begin);
}

void MeshRunner::runForTasks(const GeometryDraw& draw, const DrawPiece& piece, const TaskResults& tasks,
                             uint32_t firstMesh, uint32_t endMesh) {
    begin(draw, endMesh - firstMesh);
    MeshInputs inputs = meshInputsOf(draw, piece);
    const std::vector<TaskResults::Task>& all = tasks.tasks();
    size_t index = std::ranges::upper_bound(all, firstMesh, {}, &TaskResults::Task::endMesh) - all.begin();
    for (uint32_t next = firstMesh; next < endMesh; ++index) {
        const TaskResults::Task& task = all[index];
        const uint32_t count = std::min(task.endMesh, endMesh) - next;
        inputs.grid = {workgroupAt(task.grid, next - task.firstMesh), task.grid};
        inputs.payload = tasks.payloadOf(index);
        runWorkgroups(inputs, count);
        next += count;
    }
}

void MeshRunner::begin(const GeometryDraw& draw, uint32_t workgroups) {
    routines_ = draw.mesh;
    lastVertexProvokes_ = lastVertexProvokes(draw.call.state->rasterization);
    varyingSlots_ = draw.vertexRoutine->varyings.slotCount();
    vertexCount_ = primitiveCount_ = 0;
    const size_t mostSlots = size_t{workgroups} * routines_->elementsPerWorkgroup * varyingSlots_;
    if (varyings_.size() < mostSlots) varyings_.resize(mostSlots);
    if (DrawCounters* counters = draw.call.statistics)
        counters->meshInvocations.fetch_add(uint64_t{workgroups} * routines_->meshInvocations,
                                            std::memory_order_relaxed);
}

void MeshRunner::runWorkgroups(MeshInputs inputs, uint32_t count) {
    MeshFunction* const function = routines_->mesh->entry<MeshFunction>();
    for (; count != 0; --count, stepToNextWorkgroup(inputs.grid)) {
        function(&inputs, &outputs_, &vertices_, vertexCount_);
        throwDeferredFailure();
        if (outputs_.primitiveCount == 0) continue;
        const uint32_t firstVertex = vertexCount_;
        addVertices();
        addPrimitives(firstVertex);
    }
    std::fill_n(&primitives_[primitiveCount_], kMaxLanes, AssembledPrimitive{});
}

void MeshRunner::addVertices() {
    for (uint32_t first = 0; varyingSlots_ != 0 && first < outputs_.vertexCount; first += kVertexGroup) {
        const size_t shadedIndex = vertexCount_ + first;
        routines_->vertices->packVaryings(vertices_, shadedIndex, std::min(outputs_.vertexCount - first, kVertexGroup),
                                          outputs_.ofVertices[first / kVertexGroup].data(),
                                          &varyings_[shadedIndex * varyingSlots_]);
    }
    vertexCount_ += outputs_.vertexCount;
}

void MeshRunner::addPrimitives(uint32_t firstVertex) {
    const uint32_t corners = routines_->corners;
    const bool hasOwnCorners = routines_->ownCorners != MeshRoutines::OwnCorners::None;
    const bool writesId = routines_->writesPrimitiveId, culls = routines_->cullsPrimitives;
    const bool lastProvokes = lastVertexProvokes_;
    const uint32_t vertexCount = outputs_.vertexCount, primitiveCount = outputs_.primitiveCount;
    AssembledPrimitive* out = &primitives_[primitiveCount_];
    for (uint32_t i = 0; i < primitiveCount; ++i) {
        const uint32_t a = outputs_.corners[0][i], b = outputs_.corners[1][i], c = outputs_.corners[2][i];
        // An index beyond the mesh has undefined results. Here its primitive is dropped.
        const bool isKept = std::max({a, b, c}) < vertexCount && !(culls && outputs_.isCulled[i] != 0);
        std::array listed{firstVertex + a, firstVertex + b, firstVertex + c};
        if (hasOwnCorners && isKept) giveOwnCorners(i, listed);
        // Culling follows no pattern that the CPU could predict, so the next primitive overwrites a dropped one.
        *out = {inSetupOrder(listed, corners, lastProvokes), writesId ? outputs_.primitiveId[i] : i};
        out += isKept ? 1 : 0;
    }
    primitiveCount_ = out - primitives_.data();
}

void MeshRunner::giveOwnCorners(uint32_t primitive, std::array<uint32_t, 3>& listed) {
    uint32_t& provoking = listed[lastVertexProvokes_ ? routines_->corners - 1 : 0];
    if (routines_->ownCorners == MeshRoutines::OwnCorners::All) {
        for (uint32_t& shadedIndex : std::span(listed).first(routines_->corners)) {
            shadedIndex = copyVertex(shadedIndex);
            vertices_.viewportIndex[shadedIndex] = outputs_.viewportIndex[primitive];
        }
    } else {
        provoking = copyVertex(provoking);
    }
    if (routines_->vertices->writesLayer) vertices_.layer[provoking] = outputs_.layer[primitive];
    if (const VaryingLayout& layout = routines_->vertices->varyings; layout.hasShadingRate)
        varyings_[size_t{provoking} * varyingSlots_ + layout.shadingRateSlot()].words[0] =
            outputs_.shadingRate[primitive];
    const auto& rows = outputs_.ofPrimitives[primitive / kVertexGroup];
    for (const auto [location, component, slot] : routines_->primitiveWords) {
        varyings_[size_t{provoking} * varyingSlots_ + slot].words[component] =
            rows[location][primitive % kVertexGroup].words[component];
    }
}

uint32_t MeshRunner::copyVertex(uint32_t shadedIndex) {
    const VertexRoutine& written = *routines_->vertices;
    const uint32_t copy = vertexCount_++;
    const auto copyRows = [&](std::span<VertexArrays::Row<float>> rows, uint32_t count) {
        for (VertexArrays::Row<float>& row : rows.first(count)) row[copy] = row[shadedIndex];
    };
    copyRows(vertices_.position, 4);
    copyRows(vertices_.clipDistances, written.clipDistanceCount);
    copyRows(vertices_.cullDistances, written.cullDistanceCount);
    if (written.writesPointSize) vertices_.pointSize[copy] = vertices_.pointSize[shadedIndex];
    std::copy_n(varyings_.data() + size_t{shadedIndex} * varyingSlots_, varyingSlots_,
                varyings_.data() + size_t{copy} * varyingSlots_);
    return copy;
}

}  // namespace frisket
