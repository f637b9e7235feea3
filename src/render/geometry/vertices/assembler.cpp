#include "render/geometry/vertices/assembler.h"

#include <algorithm>

#include "state/state_snapshot.h"

namespace frisket {

void WholePrimitives::repeatForInstances(uint32_t instanceCount, uint32_t vertexCount) {
    const size_t indexCount = shadedIndices.size();
    const size_t labelCount = labels.size();
    for (uint32_t instance = 1; instance < instanceCount; ++instance) {
        for (size_t i = 0; i < indexCount; ++i) shadedIndices.push_back(shadedIndices[i] + instance * vertexCount);
        for (size_t i = 0; i < labelCount; ++i) labels.push_back(labels[i]);
    }
}

template <typename AddPart>
void Assembler::assembleParts(const DrawCall& call, const DrawPiece& piece, const AddPart& addPart) {
    vertexCount_ = elementCount_ = primitiveCount_ = 0;
    const Topology topology = topologyOf(*call.state);
    visitElements(call, call.state->rasterization.primitiveRestartEnable, [&](const auto& elements) {
        const auto addStrip = [&](Strip strip, uint32_t begin, uint32_t end) {
            addPart(elements, topology,
                    StripPart{.strip = strip,
                              .endElement = end,
                              .firstPrimitive = topology.primitivesIn(begin - strip.start),
                              .endPrimitive = topology.primitivesIn(end - strip.start)});
            elementCount_ += end - begin;
        };
        forEachStrip(elements, topology, piece.strip, piece.begin, piece.end, addStrip);
    });
    repeatForInstances(call.firstInstance + piece.instance, piece.instanceCount);
}

void Assembler::assemble(const DrawCall& call, const DrawPiece& piece) {
    assembleParts(call, piece, [&](const auto& elements, const Topology& topology, const StripPart& part) {
        addCorners(elements, topology, part);
    });
    std::fill_n(&primitives_[primitiveCount_], kMaxLanes, AssembledPrimitive{});
}

void Assembler::assembleWhole(const DrawCall& call, const DrawPiece& piece, WholePrimitives& out) {
    out.reset(topologyOf(*call.state).elements);
    assembleParts(call, piece, [&](const auto& elements, const Topology& topology, const StripPart& part) {
        addWhole(call, elements, topology, part, out);
    });
    out.repeatForInstances(piece.instanceCount, vertexCount_ / piece.instanceCount);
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

template <typename Elements>
void Assembler::addWhole(const DrawCall& call, const Elements& elements, const Topology& topology,
                         const StripPart& part, WholePrimitives& out) {
    const auto [strip, end, first, last] = part;
    // The last triangle of a strip has another adjacent vertex, so look whether the strip goes on in the next piece.
    const uint32_t known = elements.findRestart(end, end + std::min<uint32_t>(call.count - end, topology.step));
    const uint32_t knownPrimitives = topology.primitivesIn(known - strip.start);
    std::array<uint32_t, kMaxPatchVertices> storage;
    const std::span listed(storage.data(), topology.elements);
    for (uint32_t k = first; k < last; ++k) {
        listElements(*call.state, k, k + 1 == knownPrimitives, listed);
        for (const uint32_t element : listed)
            out.shadedIndices.push_back(addVertex(elements.vertexIndex(strip.start + element), vertexCount_));
        out.labels.push_back({strip.firstPrimitiveId + k, k != 0 && topology.step < topology.elements});
    }
}

// Each element is looked up once, however many primitives share it. Adjacent vertices are shaded, and then ignored.
template <typename Elements>
void Assembler::addCorners(const Elements& elements, const Topology& topology, const StripPart& part) {
    const auto [strip, end, first, last] = part;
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
    const auto addAll = [&](const bool alternates) {
        for (uint32_t k = first; k < last; ++k, shadedIndices += shape.step, ++out) {
            const auto [a, b, c] = shape.cornerElements[alternates ? k % 2 : 0];
            *out = {{shadedIndices[a], shadedIndices[b], shadedIndices[c]}, strip.firstPrimitiveId + k};
            if (alternates && shape.isFan) out->vertices[shape.hubCorner] = hub;
        }
    };
    // The primitives of a list all take their corners alike.
    if (shape.step == shape.elements) {
        addAll(/*alternates=*/false);
    } else {
        addAll(/*alternates=*/true);
    }
    primitiveCount_ += last - first;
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
