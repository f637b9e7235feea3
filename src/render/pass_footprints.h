// The memory that the gathered work of a pass reads and writes, which decides what it may overlap.
#pragma once

#include "base/jobs/footprint.h"
#include "render/description/draw.h"
#include "render/description/pass.h"

namespace frisket {

class JobQueue;
struct BoundSets;

// All the layers and samples, and what lies between them.
void addSurface(AddressSet& addresses, const Surface& surface);

// The two stages are kept apart. Geometry seldom reads what earlier passes draw, and so can run beside their tiles.
class PassFootprints {
public:
    // Forgets the draws.
    void restart(const PassDescription& pass);
    void addDraw(const DrawCall& call, JobQueue& jobs);

    const MemoryFootprint& geometry() const { return geometry_; }
    const MemoryFootprint& tiles() const { return tiles_; }

private:
    // What the latest draw used, so that a run of like draws is looked at once.
    struct Sources {
        const GraphicsProgram* program = nullptr;
        const BoundSets* sets = nullptr;
        const VertexBuffers* vertexBuffers = nullptr;
        IndexBuffer indices;
    };

    MemoryFootprint geometry_;
    MemoryFootprint tiles_;
    Sources latest_;
};

}  // namespace frisket
