// Runs the task shader of a draw, and keeps what its workgroups emit until their meshes have run.
#pragma once

#include <cstdint>
#include <vector>

#include "render/description/draw_piece.h"
#include "render/description/geometry_draw.h"
#include "routine/mesh_routines.h"

namespace frisket {

// The workgroups of a grid in their order, in which x runs fastest.
MeshGrid workgroupAt(const MeshGrid& grid, uint32_t index);
void stepToNextWorkgroup(Dispatch& dispatch);

// For the draw's own grid, at the first workgroup of the piece.
MeshInputs meshInputsOf(const GeometryDraw& draw, const DrawPiece& piece);

// The mesh workgroups of all tasks of a piece are numbered through, in primitive order.
class TaskResults {
public:
    struct Task {
        MeshGrid grid;
        uint32_t firstMesh;
        uint32_t endMesh;
    };

    void run(const GeometryDraw& draw, const DrawPiece& piece);

    // Those that have emitted any mesh.
    const std::vector<Task>& tasks() const { return tasks_; }
    const std::byte* payloadOf(size_t task) const { return payloads_.data() + task * payloadBytes_; }
    uint32_t meshCount() const { return tasks_.empty() ? 0 : tasks_.back().endMesh; }

private:
    std::vector<Task> tasks_;
    std::vector<std::byte> payloads_;
    size_t payloadBytes_ = 0;
};

}  // namespace frisket
