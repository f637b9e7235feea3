// Input assembly: finds the distinct vertices of a piece of a draw, and the primitives that they form.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "base/settings.h"
#include "render/draw_splitter.h"
#include "routine/vertex_routine.h"

namespace frisket {

struct alignas(16) AssembledPrimitive {
    std::array<uint32_t, 3> vertices;  // places in VertexArrays; the first provokes, and unused corners repeat it
    uint32_t id;
};

class Assembler {
public:
    // Fills the vertex and instance indices of `vertices`.
    explicit Assembler(VertexArrays& vertices) : vertices_(vertices) {}

    void assemble(const DrawCall& call, const DrawPiece& piece);

    uint32_t vertexCount() const { return vertexCount_; }
    uint32_t elementCount() const { return elementCount_; }  // without restarts
    // A vector's worth of harmless primitives follows the span.
    std::span<AssembledPrimitive> primitives() { return {primitives_.data(), primitiveCount_}; }

private:
    static constexpr uint32_t kCacheEntries = 8192;

    template <typename Elements>
    void assembleStrip(const Elements& elements, const Topology& topology, Strip strip, uint32_t begin, uint32_t end);
    template <typename Index>
    void placeVertices(IndexedElements<Index> elements, uint32_t begin, uint32_t end);
    void placeVertices(SequentialElements elements, uint32_t begin, uint32_t end);
    void repeatForInstances(uint32_t firstInstance, uint32_t instanceCount);

    VertexArrays& vertices_;
    uint32_t vertexCount_ = 0;
    uint32_t elementCount_ = 0;
    uint32_t primitiveCount_ = 0;
    // Where a vertex index was last placed, by its low bits. Entries are checked on use, so it is never cleared.
    std::array<uint16_t, kCacheEntries> cache_{};
    std::array<uint16_t, VertexArrays::kCapacity> places_;  // of the elements that were last given to placeVertices
    std::array<AssembledPrimitive, kMaxPieceElements + kMaxLanes> primitives_;
};

}  // namespace frisket
