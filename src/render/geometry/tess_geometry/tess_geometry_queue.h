// Shares out the draws that have TessGeometryRoutines, of which one patch can make millions of primitives.
//
// A piece first goes through the vertex and control shaders. It is then known how much can come of it, and it is cut
// into jobs with a bounded output. Each job is a batch, so the bins can be flushed in the middle of a patch.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <vector>

#include "render/geometry/vertices/assembler.h"
#include "render/geometry/vertices/vertex_records.h"

namespace frisket {

// A unit of work is one primitive that comes from assembly or the tessellator, and one invocation of the geometry
// shader for it if there is one.
struct TessGeometryPiece {
    DrawPiece piece;
    WholePrimitives primitives;
    VertexRecords vertices;
    uint32_t vertexCount = 0;
    VertexRecords patches;
    std::vector<uint32_t> primitivesBefore;  // from the tessellator: for each patch, and for the end
    uint32_t unitCount = 0;

    // These three are the queue's.
    bool isPrepared = false;
    uint32_t nextUnit = 0;
    uint32_t users = 0;
};

struct TessGeometryJob {
    TessGeometryPiece& piece;
    uint32_t firstUnit;
    uint32_t endUnit;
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

    // Jobs come in primitive order, so there is none while the oldest piece is being prepared.
    bool hasJob() const { return !isEmpty() && waiting_.front()->isPrepared; }
    TessGeometryJob takeJob(std::span<const GeometryDraw> draws, uint32_t maxPrimitives);
    static void finish(const TessGeometryJob& job) { --job.piece.users; }

private:
    void dropExhausted();

    std::vector<std::unique_ptr<TessGeometryPiece>> pieces_;  // keep their memory for the next
    std::deque<TessGeometryPiece*> waiting_;
};

}  // namespace frisket
