#include "render/geometry/vertices/assembler.h"

#include <algorithm>

#include "state/state_snapshot.h"

namespace frisket {

void Assembler::assemble(const DrawCall& call, const DrawPiece& piece) {
    vertexCount_ = elementCount_ = primitiveCount_ = 0;
    const RasterizationState& state = call.state->rasterization;
    const Topology topology = topologyOf(*call.state);
    visitElements(call, state.primitiveRestartEnable, [&](const auto& elements) {
        forEachStrip(elements, topology, piece.strip, piece.begin, piece.end,
                     [&](Strip strip, auto begin, auto end) { assembleStrip(elements, topology, strip, begin, end); });
    });
    repeatForInstances(call.firstInstance + piece.instance, piece.instanceCount);
    std::fill_n(&primitives_[primitiveCount_], kMaxLanes, AssembledPrimitive{});
}

inline uint32_t Assembler::addVertex(uint32_t vertexIndex, uint32_t& count) {
    uint32_t shadedIndex = cache_[vertexIndex % kCacheEntries];
    if (shadedIndex >= count || vertices_.vertexIndex[shadedIndex] != vertexIndex) {
        shadedIndex = count++;
        vertices_.vertexIndex[shadedIndex] = vertexIndex;
        cache_[vertexIndex % kCacheEntries] = shadedIndex;
    }
    return shadedIndex;
}

void Assembler::assembleWhole(const DrawCall& call, const DrawPiece& piece, WholePrimitives& out) {
    vertexCount_ = elementCount_ = primitiveCount_ = 0;
    const Topology topology = topologyOf(*call.state);
    out.reset(topology.elements);
    std::array<uint32_t, kMaxPatchVertices> storage;
    const std::span listed(storage.data(), topology.elements);
    visitElements(call, call.state->rasterization.primitiveRestartEnable, [&](const auto& elements) {
        forEachStrip(elements, topology, piece.strip, piece.begin, piece.end, [&](Strip strip, auto begin, auto end) {
            // The strip may go on in the next piece.
            const uint32_t known = elements.findRestart(end, end + std::min<uint32_t>(call.count - end, topology.step));
            const uint32_t knownPrimitives = topology.primitivesIn(known - strip.start);
            const uint32_t last = topology.primitivesIn(end - strip.start);
            for (uint32_t k = topology.primitivesIn(begin - strip.start); k < last; ++k) {
                listElements(*call.state, k, k + 1 == knownPrimitives, listed);
                for (const uint32_t element : listed) {
                    out.shadedIndices.push_back(addVertex(elements.vertexIndex(strip.start + element), vertexCount_));
                }
                out.labels.push_back({strip.firstPrimitiveId + k, k != 0 && topology.step < topology.elements});
            }
            elementCount_ += end - begin;
        });
    });
    const size_t cornerCount = out.shadedIndices.size();
    const size_t labels = out.labels.size();
    for (uint32_t instance = 1; instance < piece.instanceCount; ++instance) {
        for (size_t i = 0; i < cornerCount; ++i)
            out.shadedIndices.push_back(out.shadedIndices[i] + instance * vertexCount_);
        for (size_t i = 0; i < labels; ++i) out.labels.push_back(out.labels[i]);
    }
    repeatForInstances(call.firstInstance + piece.instance, piece.instanceCount);
}

template <typename Elements>
void Assembler::assembleStrip(const Elements& elements, const Topology& topology, Strip strip, uint32_t begin,
                              uint32_t end) {
    const uint32_t first = topology.primitivesIn(begin - strip.start);
    const uint32_t last = topology.primitivesIn(end - strip.start);
    // The first primitive may start in the piece before, whose last vertices are then shaded again.
    const uint32_t firstElement = strip.start + first * topology.step;
    uint32_t hub = 0;
    if (topology.isFan && first != 0) {
        addVertices(elements, strip.start, strip.start + 1);
        hub = shadedIndices_[0];
    }
    addVertices(elements, firstElement, end);
    if (first == 0) hub = shadedIndices_[0];

    const Topology shape = topology;
    const uint16_t* shadedIndices = shadedIndices_.data();
    AssembledPrimitive* out = &primitives_[primitiveCount_];
    for (uint32_t k = first; k < last; ++k, shadedIndices += shape.step) {
        const auto [a, b, c] = shape.cornerElements[k % 2];
        *out = {{shadedIndices[a], shadedIndices[b], shadedIndices[c]}, strip.firstPrimitiveId + k};
        if (shape.isFan) out->vertices[shape.hubCorner] = hub;
        ++out;
    }
    primitiveCount_ += last - first;
    elementCount_ += end - begin;
}

template <typename Index>
void Assembler::addVertices(IndexedElements<Index> elements, uint32_t begin, uint32_t end) {
    uint16_t* out = shadedIndices_.data();
    uint32_t count = vertexCount_;
    for (uint32_t element = begin; element < end; ++element) *out++ = addVertex(elements.vertexIndex(element), count);
    vertexCount_ = count;
}

void Assembler::addVertices(SequentialElements elements, uint32_t begin, uint32_t end) {
    const size_t first = vertexCount_;
    const uint32_t count = end - begin;
    for (uint32_t i = 0; i < count; ++i) {
        vertices_.vertexIndex[first + i] = elements.vertexIndex(begin + i);
        shadedIndices_[i] = first + i;
    }
    vertexCount_ += count;
}

// Small instances share vectors, so that a billboard of four vertices does not leave most lanes idle.
void Assembler::repeatForInstances(uint32_t firstInstance, uint32_t instanceCount) {
    const uint32_t vertexCount = vertexCount_;
    const uint32_t primitiveCount = primitiveCount_;
    std::fill_n(vertices_.instanceIndex.data(), vertexCount, firstInstance);
    for (uint32_t instance = 1; instance < instanceCount; ++instance) {
        const uint32_t base = instance * vertexCount;
        for (uint32_t i = 0; i < vertexCount; ++i) {
            vertices_.vertexIndex[base + i] = vertices_.vertexIndex[i];
            vertices_.instanceIndex[base + i] = firstInstance + instance;
        }
        for (uint32_t i = 0; i < primitiveCount; ++i) {
            const auto [a, b, c] = primitives_[i].vertices;
            primitives_[instance * primitiveCount + i] = {{a + base, b + base, c + base}, primitives_[i].id};
        }
    }
    vertexCount_ *= instanceCount;
    primitiveCount_ *= instanceCount;
    elementCount_ *= instanceCount;
}

}  // namespace frisket
