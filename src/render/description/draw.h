// One draw, as the queue hands it to the renderer.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>

#include "state/state_snapshot.h"

namespace frisket {

class GraphicsProgram;
struct Resources;
struct StreamOutputs;

// Strides are part of the graphics state.
struct VertexBuffer {
    const std::byte* data = nullptr;
    uint64_t sizeBytes = 0;
};
using VertexBuffers = std::array<VertexBuffer, kMaxVertexBindings>;

struct IndexBuffer {
    const std::byte* data = nullptr;
    uint64_t sizeBytes = 0;
    uint32_t indexBytes = 0;             // 1, 2 or 4; 0 for a draw without indices
    uint32_t restartIndex = UINT32_MAX;  // only as many low bytes count as an index has
};

// What draws add to while queries are active. The sums are complete once the renderer has flushed.
struct DrawCounters {
    std::atomic<uint64_t> samplesPassed = 0;
    std::atomic<uint64_t> inputVertices = 0;
    std::atomic<uint64_t> inputPrimitives = 0;
    std::atomic<uint64_t> vertexInvocations = 0;
    std::atomic<uint64_t> controlPatches = 0;
    std::atomic<uint64_t> evaluationInvocations = 0;
    std::atomic<uint64_t> geometryInvocations = 0;
    std::atomic<uint64_t> geometryPrimitives = 0;
    std::atomic<uint64_t> generatedPrimitives = 0;  // these two are of one vertex stream
    std::atomic<uint64_t> capturedPrimitives = 0;
    std::atomic<uint64_t> clippingInvocations = 0;
    std::atomic<uint64_t> clippingPrimitives = 0;
    std::atomic<uint64_t> fragmentInvocations = 0;
    std::atomic<uint64_t> taskInvocations = 0;
    std::atomic<uint64_t> meshInvocations = 0;
};

// The numbers of a draw command. Indirect draws arrive with theirs already read.
struct DrawRange {
    uint32_t count = 0;  // of vertices, indices or workgroups
    uint32_t first = 0;  // vertex or index
    int32_t vertexOffset = 0;
    uint32_t instanceCount = 1;
    uint32_t firstInstance = 0;
    uint32_t drawIndex = 0;
    // The first two sides of the grid of workgroups in a draw of mesh tasks. They are zero in a draw of vertices.
    uint16_t gridWidth = 0;
    uint16_t gridHeight = 0;

    bool isOfMeshTasks() const { return gridWidth != 0; }
};

// The pointers are to snapshots that stay alive and unchanged until the renderer flushes, so an equal pointer means
// equal contents.
struct DrawCall : DrawRange {
    const GraphicsProgram* program = nullptr;
    const StateSnapshot* state = nullptr;  // the pipeline's state with the dynamic state applied
    const Resources* resources = nullptr;
    const VertexBuffers* vertexBuffers = nullptr;
    IndexBuffer indices;
    DrawCounters* occlusion = nullptr;       // gets samplesPassed, if not null
    DrawCounters* statistics = nullptr;      // gets the other counts, if not null
    const StreamOutputs* streams = nullptr;  // null unless transform feedback or a query of a stream is active
};

}  // namespace frisket
