// What changes when many invocations share a vector: which values differ between lanes, and where the lanes part.
//
// Blocks run in the order of the Body. A branch on a uniform value stays a branch. At any other, each successor gets a
// mask of the lanes that want it and is deferred: it runs when the blocks before it have, and is skipped if its mask is
// empty. So a jump never passes a block that lanes wait for. (Moll and Hack call this partial linearisation.)
#pragma once

#include <optional>
#include <vector>

#include "shader/ir/ir.h"

namespace frisket::ir {

// How much a value rises from one lane to the next: 0 if it is uniform, and nothing if no rule is known. A value with a
// stride is computed as a scalar, lane 0's.
using Stride = std::optional<int32_t>;

struct BlockFlow {
    std::vector<BlockIndex> waiting;  // The later blocks that lanes may be waiting for, in rising order.
    bool isDeferred = false;
    bool isGuarded = false;    // Its mask may be empty; then control goes to waiting[0].
    bool isFlattened = false;  // Its mask may be empty, but running it costs less than testing that.
    bool branchDiverges = false;
    // The block whose mask it has; itself, if its predecessors put the mask together.
    BlockIndex maskSource = kPrologue;
    BlockIndex dominator = kNone;     // In the generated control flow.
    BlockIndex anchor = kFirstBlock;  // Runs once before each run of this block and of all its predecessors.
    std::vector<BlockIndex> next;     // Where control really goes, for each successor.
};

class Divergence {
public:
    // `strides` has an entry for every scalar, and is right for those of the prologue. Only if the vector
    // `isOneSubgroup` is the result of a vote or a reduction uniform.
    Divergence(const Body& body, std::vector<Stride> strides, bool isOneSubgroup = true);

    const BlockFlow& flow(BlockIndex block) const { return flows_[block]; }
    // Whether lanes can arrive by different edges at once.
    bool mixesLanes(BlockIndex block) const {
        return flows_[block].isDeferred && body_.blocks[block].predecessors.size() > 1;
    }

    Stride stride(Scalar scalar) const { return strides_[scalar]; }
    Stride strideAt(Scalar scalar, BlockIndex user) const {
        return leavesDivergentLoop(body_.scalars[scalar].block, user) ? Stride() : strides_[scalar];
    }
    // Lanes leave such a loop in different iterations, and so with different values of all that it computes.
    bool leavesDivergentLoop(BlockIndex from, BlockIndex to) const;

    BlockIndex commonDominator(BlockIndex a, BlockIndex b) const;
    // The nearest block that dominates `block` or is `block`, and lies in no loop that `user` is not in.
    BlockIndex hoist(BlockIndex block, BlockIndex user) const;

private:
    void planEntry(BlockIndex block);
    void chooseMask(BlockIndex block);
    bool allLanesArrive(BlockIndex from, BlockIndex to) const;
    void planExit(BlockIndex block);
    BlockIndex goToFirst(BlockIndex dominator, std::vector<BlockIndex> candidates);
    void findStrides(BlockIndex block);
    Stride commonStride(const Node& node, BlockIndex block) const;
    Stride componentStride(const Node& node, uint32_t result, BlockIndex block) const;
    bool reviseLoops();

    const Body& body_;
    std::vector<Stride> strides_;
    bool isOneSubgroup_;
    std::vector<BlockFlow> flows_;
    std::vector<bool> isLoopDivergent_;
    std::vector<bool> isPhiVarying_;
};

// The input that component `result` of a componentwise node takes from an operand.
Scalar componentInput(const Node& node, size_t operand, uint32_t result);

}  // namespace frisket::ir
