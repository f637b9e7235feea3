// The routines of task and mesh shaders. Each call runs one workgroup, and then copies its results out.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "base/settings.h"
#include "routine/compute_routine.h"
#include "routine/vertex_routine.h"

namespace frisket {

// Of a draw, and of what one task workgroup emits: along each axis, and in all.
constexpr uint32_t kMaxMeshGridSide = 65535;
constexpr uint32_t kMaxMeshGridWorkgroups = 1U << 22;
// The vertices of one workgroup, and its primitives.
constexpr uint32_t kMaxMeshOutputs = 256;

using MeshGrid = std::array<uint32_t, 3>;

// A grid beyond the limits has undefined results. Here it has no workgroups.
uint32_t countWorkgroups(const MeshGrid& grid);

// Either may be null, but a task shader needs a mesh shader.
struct MeshShaders {
    std::shared_ptr<const ShaderProgram> task;
    std::shared_ptr<const ShaderProgram> mesh;

    // Of the mesh shader's primitives.
    uint32_t corners() const;
};

struct MeshInputs {
    Dispatch grid;  // its base is the workgroup to run
    const Resources* resources;
    const std::byte* payload;  // for the mesh routine
    uint32_t drawIndex;
    uint32_t viewIndex;
};

// What a mesh workgroup has made, besides the built-ins of its vertices. Rows that the shader lacks are left alone.
struct alignas(64) MeshOutputs {
    using Row = std::array<uint32_t, kMaxMeshOutputs>;
    // For each group of vertices or primitives, a row for each location.
    using Locations = std::array<std::array<SlotRow, kMaxInterfaceLocations>, kMaxMeshOutputs / kVertexGroup>;

    std::array<Row, 3> corners;
    Row primitiveId;
    Row layer;
    Row viewportIndex;
    Row shadingRate;
    Row isCulled;
    Locations ofVertices;
    Locations ofPrimitives;
    uint32_t vertexCount;  // these two are no more than the shader has declared
    uint32_t primitiveCount;
};

// `payload` needs room for MeshRoutines::payloadBytes.
using TaskFunction = void(const MeshInputs* inputs, MeshGrid* emitted, std::byte* payload);
// The vertices go to the arrays, from `firstVertex` on.
using MeshFunction = void(const MeshInputs* inputs, MeshOutputs* outputs, VertexArrays* arrays, uint32_t firstVertex);

struct MeshRoutines {
    // A per-primitive output that the fragment shader reads.
    struct PrimitiveWord {
        uint8_t location;
        uint8_t component;
        uint8_t slot;  // of a vertex in bin memory
    };

    std::shared_ptr<const VertexRoutine> vertices;  // describes the outputs, and has no code
    jit::RoutinePtr task;                           // may be null
    jit::RoutinePtr mesh;
    uint32_t taskInvocations = 0;  // these two are of one workgroup
    uint32_t meshInvocations = 0;
    uint32_t payloadBytes = 0;  // enough for both shaders, and a whole number of cache lines
    uint32_t corners = 3;
    bool writesPrimitiveId = false;
    bool cullsPrimitives = false;
    std::vector<PrimitiveWord> primitiveWords;

    // Set-up and the fragment routine find what belongs to a primitive in its provoking vertex, so that must be a copy
    // that no other primitive shares. Each vertex is projected by its own viewport, so with that all corners are
    // copies.
    enum class OwnCorners : uint8_t { None, Provoking, All };
    OwnCorners ownCorners = OwnCorners::None;
    // The most work and room that a mesh workgroup takes, counted like the elements of a draw of triangles.
    uint32_t elementsPerWorkgroup = 1;
};

// `stipples` says that the primitives are drawn as stippled lines. Throws if a shader cannot be compiled.
std::shared_ptr<const MeshRoutines> compileMeshRoutines(const MeshShaders& shaders, const ResourceLayout& layout,
                                                        const VaryingLayout& varyings, bool stipples);

}  // namespace frisket
