// Runs mesh workgroups on one worker, and joins their meshes into the vertices and primitives of one piece for set-up.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "render/description/assembled_primitive.h"
#include "render/geometry/mesh/task_results.h"

namespace frisket {

class MeshRunner {
public:
    // Fills the built-in outputs of `vertices`.
    explicit MeshRunner(VertexArrays& vertices) : vertices_(vertices) {}

    // Each of these two runs no more workgroups than meshWorkgroupsOfBatch allows, and replaces the earlier results.
    void runWithoutTasks(const GeometryDraw& draw, const DrawPiece& piece);
    void runForTasks(const GeometryDraw& draw, const DrawPiece& piece, const TaskResults& tasks, uint32_t firstMesh,
                     uint32_t endMesh);

    // Set-up reads whole vectors, so the span is followed by primitives that name vertex 0.
    std::span<AssembledPrimitive> primitives() { return {primitives_.data(), primitiveCount_}; }
    uint32_t vertexCount() const { return vertexCount_; }
    std::span<const VertexSlot> varyings() const { return {varyings_.data(), size_t{vertexCount_} * varyingSlots_}; }

private:
    void begin(const GeometryDraw& draw, uint32_t workgroups);
    void runWorkgroups(MeshInputs inputs, uint32_t count);
    void addVertices();
    void addPrimitives(uint32_t firstVertex);
    void giveOwnCorners(uint32_t primitive, std::array<uint32_t, 3>& listed);
    uint32_t copyVertex(uint32_t shadedIndex);

    VertexArrays& vertices_;
    const MeshRoutines* routines_ = nullptr;
    bool lastVertexProvokes_ = false;
    uint32_t varyingSlots_ = 0;
    uint32_t vertexCount_ = 0;
    uint32_t primitiveCount_ = 0;
    std::vector<VertexSlot> varyings_;     // grows and never shrinks
    std::vector<std::byte> emptyPayload_;  // likewise
    MeshOutputs outputs_;                  // of the latest workgroup
    std::array<AssembledPrimitive, kMaxPieceElements + kMaxLanes> primitives_;
};

}  // namespace frisket
