#include "shader/ir/block_set.h"

#include <algorithm>

namespace frisket::ir {

BlockSet::BlockSet(Pool& pool, std::vector<BlockIndex> blocks) {
    std::ranges::sort(blocks);
    blocks.erase(std::ranges::unique(blocks).begin(), blocks.end());
    prepend(pool, blocks);
}

void BlockSet::prepend(Pool& pool, const std::vector<BlockIndex>& blocks) {
    for (auto block = blocks.rbegin(); block != blocks.rend(); ++block)
        first_ = &pool.emplace_back(Link{*block, first_});
}

BlockSet BlockSet::unitedWith(Pool& pool, BlockSet other) const {
    std::vector<BlockIndex> lower;
    const Link* ours = first_;
    const Link* theirs = other.first_;
    bool addsToOurs = false;
    while (ours && theirs && ours != theirs) {
        const BlockIndex block = lower.emplace_back(std::min(ours->block, theirs->block));
        addsToOurs = addsToOurs || ours->block != block;
        if (ours->block == block) ours = ours->next;
        if (theirs->block == block) theirs = theirs->next;
    }
    if (!addsToOurs && (ours || !theirs)) return *this;
    BlockSet united(ours ? ours : theirs);
    united.prepend(pool, lower);
    return united;
}

}  // namespace frisket::ir
