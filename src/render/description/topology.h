// How the elements of a draw, which are its indices or its vertices, group into strips and primitives.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>
#include <cstring>
#include <limits>
#include <span>

#include "render/description/draw.h"

namespace frisket {

// Primitive k of a strip takes `elements` elements from k * step on. A list is a strip whose primitives do not overlap.
struct Topology {
    uint8_t corners;  // 1, 2 or 3
    uint8_t elements;
    uint8_t step;
    // A shortcut, worked out from listElements: which of a primitive's elements are its corners, in the order of
    // AssembledPrimitive, for even and for odd k.
    std::array<std::array<uint8_t, 3>, 2> cornerElements{};
    bool isFan = false;
    uint8_t hubCorner = 2;  // of a fan: this one is the strip's first element instead

    uint32_t primitivesIn(uint32_t length) const { return length < elements ? 0 : (length - elements) / step + 1; }
};

Topology topologyOf(const StateSnapshot& state);

// All elements of primitive k of a strip, adjacent ones too, in the order that a geometry shader sees them. The
// provoking vertex is the first or the last of the corners, as the state says.
void listElements(const StateSnapshot& state, uint32_t k, bool isLastOfStrip, std::span<uint32_t> elements);

// Where a corner is among the `listed` elements of its primitive. Adjacent vertices lie between the corners of a
// triangle, and outside the ends of a line.
constexpr uint32_t positionOfCorner(uint32_t corner, uint32_t corners, uint32_t listed) {
    if (corners == 3) return corner * (listed / 3);
    return corners == 2 && listed == 4 ? corner + 1 : corner;
}

// The strip that an element belongs to.
struct Strip {
    uint32_t start = 0;
    uint32_t firstPrimitiveId = 0;
};

// The elements of a draw without indices.
struct SequentialElements {
    uint32_t firstVertex;

    uint32_t vertexIndex(uint32_t element) const { return firstVertex + element; }
    static uint32_t findRestart(uint32_t /*begin*/, uint32_t end) { return end; }
};

// Indices beyond the end of the buffer read as zero.
template <typename Index>
class IndexedElements {
public:
    IndexedElements(const DrawCall& call, bool restarts)
        : vertexOffset_(call.vertexOffset), restartIndex_(call.indices.restartIndex), restarts_(restarts) {
        const uint64_t indices = call.indices.sizeBytes / sizeof(Index);
        if (call.first >= indices) return;
        data_ = call.indices.data + size_t{call.first} * sizeof(Index);
        available_ = indices - call.first;
    }

    uint32_t vertexIndex(uint32_t element) const { return index(element) + vertexOffset_; }

    uint32_t findRestart(uint32_t begin, uint32_t end) const {
        if (!restarts_) return end;
        while (begin < end && index(begin) != restartIndex_) ++begin;
        return begin;
    }

private:
    Index index(size_t element) const {
        Index value = 0;
        if (element < available_) [[likely]] {
            std::memcpy(&value, data_ + element * sizeof(Index), sizeof(Index));
        }
        return value;
    }

    const std::byte* data_ = nullptr;
    size_t available_ = 0;
    uint32_t vertexOffset_;
    Index restartIndex_;
    bool restarts_;
};

// Calls visit(elements) with the one of the types above that the draw needs.
template <typename Visitor>
void visitElements(const DrawCall& call, bool restarts, const Visitor& visit) {
    switch (call.indices.indexBytes) {
        case 1: return visit(IndexedElements<uint8_t>(call, restarts));
        case 2: return visit(IndexedElements<uint16_t>(call, restarts));
        case 4: return visit(IndexedElements<uint32_t>(call, restarts));
        default: return visit(SequentialElements{call.first});
    }
}

// Calls visit(strip, begin, end) for each stretch between restarts. Returns the strip that goes on after `end`.
template <typename Elements, typename Visitor>
Strip forEachStrip(const Elements& elements, const Topology& topology, Strip strip, uint32_t begin, uint32_t end,
                   const Visitor& visit) {
    while (begin < end) {
        const uint32_t restart = elements.findRestart(begin, end);
        if (restart > begin) visit(strip, begin, restart);
        if (restart == end) break;
        begin = restart + 1;
        strip = {begin, strip.firstPrimitiveId + topology.primitivesIn(restart - strip.start)};
    }
    return strip;
}

}  // namespace frisket
