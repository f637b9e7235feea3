// Runs the tessellation and geometry shaders of a draw, on one worker.
#pragma once

#include <cstdint>
#include <vector>

#include "render/geometry/tess_geometry/tess_geometry_results.h"
#include "render/geometry/tess_geometry/tessellator.h"
#include "render/geometry/vertices/vertex_records.h"

namespace frisket {

// Its work is counted in invocations of the geometry shader, over all primitives that come from assembly or the
// tessellator. Without a geometry shader, each primitive counts as one invocation.
struct TessGeometryPiece {
    uint32_t view = 0;
    WholePrimitives primitives;
    VertexRecords vertices;
    uint32_t vertexCount = 0;
    VertexRecords patches;
    std::vector<uint32_t> primitivesBefore;  // from the tessellator: for each patch, and for the end
    uint32_t invocationCount = 0;
};

struct TessGeometryBatch {
    const TessGeometryPiece& piece;
    uint32_t firstInvocation;
    uint32_t endInvocation;
};

class TessGeometryRunner {
public:
    // For a piece whose vertices are shaded: runs the control shader, and counts the invocations.
    void prepare(const GeometryDraw& draw, TessGeometryPiece& piece);
    void run(const GeometryDraw& draw, const TessGeometryBatch& batch, TessGeometryResults& results);

private:
    // Primitives on their way to the geometry shader, or to the results if there is none.
    struct Source {
        const WholePrimitives& primitives;
        const VertexRecords& records;
        uint32_t vertexCount;
        uint32_t firstInvocation;
        uint32_t endInvocation;
    };
    struct DomainPoint {
        Tessellator::Point coordinates;
        uint32_t patch;
    };

    void bindInputs(const GeometryDraw& draw, uint32_t view);
    void setLane(uint32_t lane, const WholePrimitives& primitives, const VertexRecords& records, uint32_t primitive);
    void tessellate(const GeometryDraw& draw, const TessGeometryPiece& piece, uint32_t first, uint32_t end);
    void evaluate(const GeometryDraw& draw, const TessGeometryPiece& piece);
    void deliver(const GeometryDraw& draw, const Source& source, TessGeometryResults& results);
    void passOn(const Source& source, TessGeometryResults& results);
    void runGeometryShader(const GeometryDraw& draw, const Source& source, TessGeometryResults& results);
    void assembleEmissions(uint32_t lane, uint32_t lanes, std::span<const Emission> emissions,
                           TessGeometryResults& results) const;

    TessGeometryInputs inputs_;
    Tessellator tessellator_;
    std::vector<uint16_t> shadedIndices_;  // the new index of each point of a patch, or each vertex of a Source
    std::vector<DomainPoint> points_;
    WholePrimitives tessellated_;
    VertexRecords evaluated_;
    std::vector<Emission> emissions_;
    VertexRecords emitted_;
};

}  // namespace frisket
