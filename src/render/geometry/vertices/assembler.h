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
    // Adds copies of all primitives for further instances, each of which has `vertexCount` vertices of its own.
    void repeatForInstances(uint32_t instanceCount, uint32_t vertexCount);
};

class Assembler {
public:
    // Fills the vertex and instance indices of `vertices`.
    explicit Assembler(VertexArrays& vertices) : vertices_(vertices) {}

    // For a draw whose vertices go straight to the rasterizer: finds only the corners of each primitive.
    void assemble(const DrawCall& call, const DrawPiece& piece);
    // For a draw with TessGeometryRoutines: finds adjacent vertices and control points too. It leaves primitives()
    // empty.
    void assembleWhole(const DrawCall& call, const DrawPiece& piece, WholePrimitives& out);

    uint32_t vertexCount() const { return vertexCount_; }
    uint32_t elementCount() const { return elementCount_; }  // without restarts
    // Set-up reads whole vectors, so the span is followed by primitives that name vertex 0.
    std::span<AssembledPrimitive> primitives() { return {primitives_.data(), primitiveCount_}; }

private:
    static constexpr uint32_t kCacheEntries = 8192;

    // What a piece has of one strip.
    struct StripPart {
        Strip strip;
        uint32_t endElement;
        uint32_t firstPrimitive;  // these two are counted from the strip's start
        uint32_t endPrimitive;
    };

    // Calls addPart(elements, topology, part) for each strip of the piece, and then adds the other instances.
    template <typename AddPart>
    void assembleParts(const DrawCall& call, const DrawPiece& piece, const AddPart& addPart);
    template <typename Elements>
    void addCorners(const Elements& elements, const Topology& topology, const StripPart& part);
    template <typename Elements>
    void addWhole(const DrawCall& call, const Elements& elements, const Topology& topology, const StripPart& part,
                  WholePrimitives& out);
    template <typename Index>
    void addVertices(IndexedElements<Index> elements, uint32_t begin, uint32_t end);
    void addVertices(SequentialElements elements, uint32_t begin, uint32_t end);
    uint32_t addVertex(uint32_t vertexIndex, uint32_t& count);
    void repeatForInstances(uint32_t firstInstance, uint32_t instanceCount);

    VertexArrays& vertices_;
    uint32_t vertexCount_ = 0;
    uint32_t elementCount_ = 0;
    uint32_t primitiveCount_ = 0;
    // The vertex cache: the shaded index that a vertex index last had, by its low bits. Entries are checked on use, so
    // it is never cleared.
    std::array<uint16_t, kCacheEntries> cache_{};
    // Of the elements that were last given to addVertices.
    std::array<uint16_t, VertexArrays::kCapacity> shadedIndices_;
    std::array<AssembledPrimitive, kMaxPieceElements + kMaxLanes> primitives_;
};

}  // namespace frisket
