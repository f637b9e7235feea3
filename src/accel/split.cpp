// The items are counted into bins by their centres, along each axis, and the cheapest cut between two bins is taken.
// A cut costs, for each of its two sides, the area of the box around the side's items times their number:
//
//     bin       0     1     2     3
//     items    ooo    o     .     oo        The cut after bin 1 costs area(bins 0-1) * 4 + area(bins 2-3) * 2.
#include "accel/split.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "accel/chunks.h"

namespace frisket::accel {
namespace {

constexpr uint32_t kMaxBins = 16;

using Int4 = int32_t __attribute__((vector_size(16)));

class BinGrid {
public:
    explicit BinGrid(const Group& group)
        : count_(std::min(group.count(), kMaxBins)),
          start_(group.centers.min),
          scale_(static_cast<float>(count_) / higher(group.centers.size(), Float4{} + 1e-30F)) {}

    uint32_t count() const { return count_; }
    // For each axis.
    Int4 binsOf(const Box& box) const {
        const Float4 position = higher((box.center() - start_) * scale_, Float4{});
        return __builtin_convertvector(lower(position, Float4{} + static_cast<float>(count_ - 1)), Int4);
    }

private:
    uint32_t count_;
    Float4 start_;
    Float4 scale_;
};

struct Bin {
    Box bounds;
    uint32_t count = 0;

    void add(const Bin& other) {
        bounds.add(other.bounds);
        count += other.count;
    }
    float cost() const { return bounds.halfArea() * static_cast<float>(count); }
};

struct Bins {
    std::array<std::array<Bin, kMaxBins>, 3> ofAxis;

    void add(const BinGrid& grid, std::span<const Reference> references) {
        for (const Reference& reference : references) {
            const Box box = reference.box();
            const Int4 bins = grid.binsOf(box);
            for (size_t axis = 0; axis < 3; ++axis) ofAxis[axis][bins[axis]].add({box, 1});
        }
    }
    void add(const Bins& other) {
        for (size_t axis = 0; axis < 3; ++axis) {
            for (uint32_t bin = 0; bin < kMaxBins; ++bin) ofAxis[axis][bin].add(other.ofAxis[axis][bin]);
        }
    }
    uint32_t countBefore(uint32_t axis, uint32_t endBin) const {
        uint32_t count = 0;
        for (uint32_t bin = 0; bin < endBin; ++bin) count += ofAxis[axis][bin].count;
        return count;
    }
};

struct Cut {
    uint32_t axis;
    uint32_t bin;  // The first of the second part.

    bool putsFirst(const BinGrid& grid, const Box& box) const {
        return static_cast<uint32_t>(grid.binsOf(box)[axis]) < bin;
    }
};

// There is none if all centres are in one bin, or if the areas overflow.
std::optional<Cut> findCheapestCut(const Bins& bins, uint32_t binCount) {
    constexpr float kUnusable = std::numeric_limits<float>::infinity();
    std::optional<Cut> best;
    float bestCost = kUnusable;
    for (uint32_t axis = 0; axis < 3; ++axis) {
        std::array<float, kMaxBins> costFrom;
        Bin after;
        for (uint32_t bin = binCount - 1; bin > 0; --bin) {
            after.add(bins.ofAxis[axis][bin]);
            costFrom[bin] = after.count != 0 ? after.cost() : kUnusable;
        }
        Bin before;
        for (uint32_t bin = 1; bin < binCount; ++bin) {
            before.add(bins.ofAxis[axis][bin - 1]);
            const float cost = before.cost() + costFrom[bin];
            if (before.count == 0 || !(cost < bestCost)) continue;
            bestCost = cost;
            best = Cut{axis, bin};
        }
    }
    return best;
}

std::array<Group, 2> partsOf(const Group& group, uint32_t firstCount) {
    return {Group{group.begin, group.begin + firstCount}, Group{group.begin + firstCount, group.end}};
}

std::array<Group, 2> splitSmall(const Splitter& splitter, const Group& group) {
    const BinGrid grid(group);
    const std::span references(splitter.references + group.begin, group.count());
    Bins bins;
    bins.add(grid, references);
    const std::optional<Cut> cut = findCheapestCut(bins, grid.count());
    if (!cut) return splitter.halve(group);

    // The references before `firstCount` belong to the first part. Swapping every one avoids a branch that would often
    // be mispredicted.
    uint32_t firstCount = 0;
    for (Reference& reference : references) {
        const bool isFirst = cut->putsFirst(grid, reference.box());
        std::swap(reference, references[firstCount]);
        firstCount += isFirst ? 1 : 0;
    }
    const uint32_t middle = group.begin + firstCount;
    return {splitter.measure(group.begin, middle), splitter.measure(middle, group.end)};
}

// Each chunk has bins of its own, which also tell where in the two parts its references go.
std::array<Group, 2> splitLarge(const Splitter& splitter, const Group& group) {
    struct Chunk {
        Bins bins;
        std::array<Group, 2> parts;
    };
    const BinGrid grid(group);
    Reference* const references = splitter.references + group.begin;
    std::vector<Chunk> chunks(divideRoundingUp(group.count(), kChunkItems));
    forEachChunk(splitter.threads, group.count(), kChunkItems, [&](uint32_t begin, uint32_t end) {
        chunks[begin / kChunkItems].bins.add(grid, {references + begin, references + end});
        std::copy(references + begin, references + end, splitter.spare + group.begin + begin);
    });
    Bins bins;
    for (const Chunk& chunk : chunks) bins.add(chunk.bins);
    const std::optional<Cut> cut = findCheapestCut(bins, grid.count());
    if (!cut) return splitter.halve(group);

    std::array<Group, 2> parts = partsOf(group, bins.countBefore(cut->axis, cut->bin));
    std::array next{parts[0].begin, parts[1].begin};
    for (Chunk& chunk : chunks) {
        const uint32_t firstCount = chunk.bins.countBefore(cut->axis, cut->bin);
        chunk.parts = {Group{next[0], next[0]}, Group{next[1], next[1]}};
        next = {next[0] + firstCount, next[1] + kChunkItems - firstCount};
    }
    forEachChunk(splitter.threads, group.count(), kChunkItems, [&](uint32_t begin, uint32_t end) {
        for (const Reference& reference : std::span(splitter.spare + group.begin + begin, end - begin)) {
            Group& part = chunks[begin / kChunkItems].parts[cut->putsFirst(grid, reference.box()) ? 0 : 1];
            part.add(reference.box());
            splitter.references[part.end++] = reference;
        }
    });
    for (const Chunk& chunk : chunks) {
        for (size_t side = 0; side < 2; ++side) parts[side].addBoundsOf(chunk.parts[side]);
    }
    return parts;
}

}  // namespace

std::array<Group, 2> Splitter::split(const Group& group) const {
    if (group.count() == 2) return halve(group);
    return group.count() > kLargeGroupItems ? splitLarge(*this, group) : splitSmall(*this, group);
}

std::array<Group, 2> Splitter::halve(const Group& group) const {
    const uint32_t middle = group.begin + group.count() / 2;
    return {measure(group.begin, middle), measure(middle, group.end)};
}

Group Splitter::measure(uint32_t begin, uint32_t end) const {
    Group group{begin, end};
    for (uint32_t i = begin; i < end; ++i) group.add(references[i].box());
    return group;
}

}  // namespace frisket::accel
