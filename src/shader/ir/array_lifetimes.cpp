#include "shader/ir/array_lifetimes.h"

#include <algorithm>

namespace frisket::ir {

// A lifetime runs from an array's first access to its last, and then grows to cover loops.
//
// The first access always writes all that later ones read: it clears a variable, or begins a copy. So a loop that holds
// all accesses carries nothing from one iteration to the next, and changes nothing here. A loop that holds only some
// needs the array throughout: a later iteration reads it again, or lanes that left early still need what they wrote.
std::vector<Lifetime> findLifetimes(const Body& body) {
    std::vector<Lifetime> lifetimes;
    std::vector<uint32_t> lifetimeOf(body.arrays.size(), kNone);
    std::vector<uint32_t> blockStarts{0};
    std::vector<uint32_t> barriers;
    for (const Block& block : body.blocks) {
        uint32_t position = blockStarts.back();
        for (const Node& node : block.nodes) {
            ++position;
            if (!accessesArray(node)) continue;
            if (lifetimeOf[node.array] == kNone) {
                lifetimeOf[node.array] = static_cast<uint32_t>(lifetimes.size());
                lifetimes.push_back({.array = node.array, .first = position});
            }
            lifetimes[lifetimeOf[node.array]].last = position;
        }
        if (block.endsInBarrier) barriers.push_back(++position);
        blockStarts.push_back(position + 1);
    }

    const auto blockAt = [&](uint32_t position) {
        return static_cast<BlockIndex>(std::ranges::upper_bound(blockStarts, position) - blockStarts.begin() - 1);
    };
    // The outermost loop that `inside` is in and `outside` is not, or null.
    const auto loopAround = [&](BlockIndex inside, BlockIndex outside) {
        const Loop* found = nullptr;
        for (uint32_t loop = body.blocks[inside].loop; loop != kNone && !body.loops[loop].contains(outside);
             loop = found->parent) {
            found = &body.loops[loop];
        }
        return found;
    };
    for (Lifetime& lifetime : lifetimes) {
        const BlockIndex firstBlock = blockAt(lifetime.first);
        const BlockIndex lastBlock = blockAt(lifetime.last);
        if (const Loop* loop = loopAround(firstBlock, lastBlock)) lifetime.first = blockStarts[loop->header];
        if (const Loop* loop = loopAround(lastBlock, firstBlock)) lifetime.last = blockStarts[loop->latch + 1] - 1;
        const auto barrier = std::ranges::lower_bound(barriers, lifetime.first);
        lifetime.crossesBarrier = barrier != barriers.end() && *barrier <= lifetime.last;
    }
    std::ranges::sort(lifetimes, {}, &Lifetime::first);
    return lifetimes;
}

}  // namespace frisket::ir
