// The routines of tessellation and geometry shaders, and the records that pass from each stage to the next.
//
// A record holds only what the next shader reads. The last one holds what the rasterizer and transform feedback need.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "base/settings.h"
#include "routine/vertex_routine.h"
#include "state/state_snapshot.h"

namespace frisket {

constexpr uint32_t kMaxTessellationLevel = 64;
constexpr uint32_t kMaxGeometryInvocations = 32;
constexpr uint32_t kMaxGeometryOutputVertices = 1024;

// Those between the vertex shader and the rasterizer. Any may be null, but the first two go together.
struct TessGeometryShaders {
    std::shared_ptr<const ShaderProgram> control;
    std::shared_ptr<const ShaderProgram> evaluation;
    std::shared_ptr<const ShaderProgram> geometry;

    // The corners of the primitives that come out, or zero if the topology decides.
    uint32_t corners() const;
};

struct TessellationMode {
    enum class Domain : uint8_t { Triangles, Quads, Isolines };
    enum class Spacing : uint8_t { Equal, FractionalEven, FractionalOdd };

    Domain domain = Domain::Triangles;
    Spacing spacing = Spacing::Equal;
    bool isClockwise = false;  // with the origin at the upper left
    bool isPointMode = false;

    uint32_t corners() const { return isPointMode ? 1 : domain == Domain::Isolines ? 2 : 3; }
    bool operator==(const TessellationMode&) const = default;
};

// The inputs of one vector of invocations. Spare lanes repeat a real one.
//
// A lane is a patch for the control routine, a point of a domain for the evaluation routine, and one invocation of one
// primitive for the geometry routine.
struct alignas(64) TessGeometryInputs {
    template <typename T>
    using Row = std::array<T, kMaxLanes>;

    // Of each vertex's record, from `records`. The evaluation routine has only the first row, for its patch's record.
    std::array<Row<uint32_t>, kMaxPatchVertices> offsetsBytes;
    Row<uint32_t> primitiveIds;
    Row<uint32_t> invocationIds;
    std::array<Row<float>, 2> tessCoords;
    const VertexSlot* records;
    const Resources* resources;
    uint32_t vertexCount;  // of the input primitive
    uint32_t viewIndex;
};

// One EmitVertex of a vector. Emission n has the records from n * lanes on, whichever lanes took part.
struct Emission {
    uint32_t lanes;        // a bit for each lane that emitted
    uint32_t beginsStrip;  // and for each whose last strip had ended
    uint32_t stream;
};

// Runs `count` lanes. Only the geometry routine has emissions, and returns how many; it needs room for one more.
using TessGeometryFunction = uint32_t(const TessGeometryInputs* inputs, uint32_t count, VertexSlot* outputs,
                                      Emission* emissions);

struct TessGeometryRoutines {
    // A patch's record has its levels in these slots. Its other variables follow, and then its vertices.
    enum PatchSlot { kOuterLevels, kInnerLevels };
    // The slot that follows the position in the last record, if the shader writes any of them.
    enum Extra { kPointSize, kLayer, kViewportIndex, kPrimitiveId };

    struct Capture {
        uint32_t word;  // of the last record
        uint32_t buffer;
        uint32_t offsetBytes;
    };

    std::shared_ptr<const VertexRoutine> vertex;
    jit::RoutinePtr control;  // each of these three may be null
    jit::RoutinePtr evaluation;
    jit::RoutinePtr geometry;
    // How many invocations each runs at once.
    uint32_t controlLanes = 0;
    uint32_t evaluationLanes = 0;
    uint32_t geometryLanes = 0;

    // The sizes of the records that they write.
    uint32_t vertexSlots = 0;
    uint32_t patchSlots = 0;
    uint32_t evaluatedSlots = 0;
    uint32_t emittedSlots = 0;

    TessellationMode tessellation;
    uint32_t geometryInvocations = 1;
    uint32_t maxEmittedVertices = 0;  // by one invocation
    uint32_t corners = 0;             // as TessGeometryShaders::corners

    // The last record has the varyings, the position, the extras, and the clip and cull distances, in this order.
    bool hasExtras = false;
    bool writesPrimitiveId = false;
    std::array<std::vector<Capture>, kMaxVertexStreams> captures;
    std::array<uint32_t, kMaxFeedbackBuffers> captureStridesBytes{};
};

// Returns before the machine code is ready. Throws if a shader cannot be compiled.
std::shared_ptr<const TessGeometryRoutines> compileTessGeometryRoutines(const ShaderProgram& vertex,
                                                                        const TessGeometryShaders& shaders,
                                                                        const ResourceLayout& layout,
                                                                        const VertexInterface& interface);

}  // namespace frisket
