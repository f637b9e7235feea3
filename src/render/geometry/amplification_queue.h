// Shares out the draws that amplify: one patch or one task workgroup can make millions of primitives.
//
// A piece is first prepared: it goes through the vertex and control shaders, or through the task shader. It is then
// known how much can come of it, and it is cut into batches with a bounded output. So the tiles can empty the bins in
// the middle of a patch or a task.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <vector>

#include "render/geometry/mesh/task_results.h"
#include "render/geometry/tess_geometry/tess_geometry_runner.h"

namespace frisket {

// Its work is counted in items: the invocations of a TessGeometryPiece, or the mesh workgroups of its tasks.
struct AmplifiedPiece {
    DrawPiece piece;
    TessGeometryPiece tessGeometry;  // a draw uses one of these two
    TaskResults tasks;
    uint32_t itemCount = 0;

    // These three are the queue's.
    bool isPrepared = false;
    uint32_t nextItem = 0;
    uint32_t users = 0;  // the queue while the piece waits, and each batch that is running
};

struct AmplifiedBatch {
    AmplifiedPiece& prepared;
    uint32_t firstItem;
    uint32_t endItem;
};

// Not safe to use from several threads.
class AmplificationQueue {
public:
    bool isEmpty() const { return waiting_.empty(); }
    size_t size() const { return waiting_.size(); }
    void clear();

    // The caller fills the piece in, and then passes it to markPrepared.
    AmplifiedPiece& add(const DrawPiece& piece);
    void markPrepared(AmplifiedPiece& piece);

    // Batches come in primitive order, so there is none while the oldest piece is being prepared.
    bool hasBatch() const { return !isEmpty() && waiting_.front()->isPrepared; }
    AmplifiedBatch takeBatch(std::span<const GeometryDraw> draws, uint32_t maxPrimitives);
    static void finish(const AmplifiedBatch& batch) { --batch.prepared.users; }

private:
    void dropExhausted();

    std::vector<std::unique_ptr<AmplifiedPiece>> pieces_;  // keep their memory for the next
    std::deque<AmplifiedPiece*> waiting_;
};

}  // namespace frisket
