// Input assembly: finds the distinct vertices of a piece of a draw, and the primitives that they form.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "base/settings.h"
#include "render/description/assembled_primitive.h"
#include "render/geometry/vertices/draw_splitter.h"
#include "routine/vertex_routine.h"

namespace frisket {

// Primitives with all their vertices, in the order of listElements.
struct WholePrimitives {
    struct Label {
        uint32_t id;
        bool continuesStrip;
    };

    uint32_t verticesEach = 1;
    std::vector<uint32_t> shadedIndices;
    std::vector<Label> labels;

    const uint32_t* shadedIndicesOf(size_t primitive) const { return &shadedIndices[primitive * verticesEach]; }
    void reset(uint32_t vertices) {
        verticesEach = vertices;
        shadedIndices.clear();
        labels.clear();
    }
};

class Assembler {
public:
    // Fills the vertex and instance indices of `vertices`.
    explicit Assembler(VertexArrays& vertices) : vertices_(vertices) {}

    void assemble(const DrawCall& call, const DrawPiece& piece);
    // For a draw with TessGeometryRoutines. It leaves primitives() empty.
    void assembleWhole(const DrawCall& call, const DrawPiece& piece, WholePrimitives& out);

    uint32_t vertexCount() const { return vertexCount_; }
    uint32_t elementCount() const { return elementCount_; }  // without restarts
    // Set-up reads whole vectors, so the span is followed by primitives that name vertex 0.
    std::span<AssembledPrimitive> primitives() { return {primitives_.data(), primitiveCount_}; }

private:
    static constexpr uint32_t kCacheEntries = 8192;

    template <typename Elements>
    void assembleStrip(const Elements& elements, const Topology& topology, Strip strip, uint32_t begin, uint32_t end);
    template <typename Index>
    void addVertices(IndexedElements<Index> elements, uint32_t begin, uint32_t end);
    void addVertices(SequentialElements elements, uint32_t begin, uint32_t end);
    uint32_t addVertex(uint32_t vertexIndex, uint32_t& count);
    void repeatForInstances(uint32_t firstInstance, uint32_t instanceCount);

    VertexArrays& vertices_;
    uint32_t vertexCount_ = 0;
    uint32_t elementCount_ = 0;
    uint32_t primitiveCount_ = 0;
    // The shaded index that a vertex index last had, by its low bits. Entries are checked on use, so it is never
    // cleared.
    std::array<uint16_t, kCacheEntries> cache_{};
    std::array<uint16_t, VertexArrays::kCapacity>
        shadedIndices_;  // of the elements that were last given to addVertices
    std::array<AssembledPrimitive, kMaxPieceElements + kMaxLanes> primitives_;
};

}  // namespace frisket
