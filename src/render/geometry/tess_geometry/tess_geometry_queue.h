// Shares out the draws that have TessGeometryRoutines, of which one patch can make millions of primitives.
//
// A piece is first prepared: it goes through the vertex and control shaders. It is then known how much can come of it,
// and it is cut into batches with a bounded output. So the tiles can empty the bins in the middle of a patch.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <vector>

#include "render/geometry/vertices/assembler.h"
#include "render/geometry/vertices/vertex_records.h"

namespace frisket {

// Its work is counted in invocations of the geometry shader, over all primitives that come from assembly or the
// tessellator. Without a geometry shader, each primitive counts as one invocation.
struct TessGeometryPiece {
    DrawPiece piece;
    WholePrimitives primitives;
    VertexRecords vertices;
    uint32_t vertexCount = 0;
    VertexRecords patches;
    std::vector<uint32_t> primitivesBefore;  // from the tessellator: for each patch, and for the end
    uint32_t invocationCount = 0;

    // These three are the queue's.
    bool isPrepared = false;
    uint32_t nextInvocation = 0;
    uint32_t users = 0;  // the queue while the piece waits, and each batch that is running
};

struct TessGeometryBatch {
    TessGeometryPiece& piece;
    uint32_t firstInvocation;
    uint32_t endInvocation;
};

// Not safe to use from several threads.
class TessGeometryQueue {
public:
    bool isEmpty() const { return waiting_.empty(); }
    size_t size() const { return waiting_.size(); }
    void clear();

    // The caller fills the piece in, and then passes it to markPrepared.
    TessGeometryPiece& add(const DrawPiece& piece);
    void markPrepared(TessGeometryPiece& piece);

    // Batches come in primitive order, so there is none while the oldest piece is being prepared.
    bool hasBatch() const { return !isEmpty() && waiting_.front()->isPrepared; }
    TessGeometryBatch takeBatch(std::span<const GeometryDraw> draws, uint32_t maxPrimitives);
    static void finish(const TessGeometryBatch& batch) { --batch.piece.users; }

private:
    void dropExhausted();

    std::vector<std::unique_ptr<TessGeometryPiece>> pieces_;  // keep their memory for the next
    std::deque<TessGeometryPiece*> waiting_;
};

}  // namespace frisket
