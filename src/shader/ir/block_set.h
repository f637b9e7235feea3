// A set of blocks in rising order, which is cheap to copy and to grow at its low end.
//
// Inside nested branches, each block waits for what its parent waits for and for one block more. So a set is a linked
// list that never changes, and shares its tail with the sets that it was made from: deep nesting costs a link a level.
#pragma once

#include <deque>
#include <vector>

#include "shader/ir/ir.h"

namespace frisket::ir {

class BlockSet {
    struct Link {
        BlockIndex block;
        const Link* next;
    };

public:
    // Owns the links, and must outlive the sets.
    using Pool = std::deque<Link>;

    BlockSet() = default;
    // In any order, and with repeats.
    BlockSet(Pool& pool, std::vector<BlockIndex> blocks);

    bool empty() const { return first_ == nullptr; }
    BlockIndex first() const { return first_->block; }
    BlockSet withoutFirst() const { return BlockSet(first_->next); }
    BlockSet unitedWith(Pool& pool, BlockSet other) const;

private:
    explicit BlockSet(const Link* first) : first_(first) {}
    // `blocks` rise, and are all below the set's own.
    void prepend(Pool& pool, const std::vector<BlockIndex>& blocks);

    const Link* first_ = nullptr;
};

}  // namespace frisket::ir
