// Divergence analysis: what changes when many invocations share a vector, one in each lane.
//
// It answers two questions. Which values differ between lanes? One that does not is uniform, and is computed once, as
// a scalar; lane_pattern.h has what else can be known of a value, such as a stride. And where do lanes want to go
// different ways? The CPU can only go one way, so there it runs both sides, one after the other, each under a mask: the
// set of lanes whose results count.
//
// An example with four lanes, where `lane` is gl_LocalInvocationIndex and `count` comes from a buffer:
//
//                                       lane 0  1  2  3
//     b1  uint i = count + 2 * lane;        10 12 14 16   Steps 2 and 4: only the 10 is computed.
//         if (lane < 1) {                    T  F  F  F   No stride, so the branch diverges.
//     b2      data[count] = 0; x = 5;        x  .  .  .   The mask of b2.
//         } else {
//     b3      data[i] = 1; x = 7;            .  x  x  x   The mask of b3. The stride makes this a vector store.
//         }
//     b4  data[x] = 2;                       5  7  7  7   No mask. 5 and 7 are uniform, but x is not: a scatter.
//
//     In the Body:  b1 -> b2 -> b4          In the generated code:  b1 -> b2 -> b3 -> b4
//                     \-> b3 -/
//
// Blocks run in the order of the Body. b1 leaves a mask for each of its successors, which are then "deferred": they
// run when their turn comes. While b2 runs, lanes 1 to 3 are "waiting" for b3. So b2 must not jump to b4, as the Body
// says; its `next` is b3, and its own lane now waits for b4. Both sides are "guarded": skipped if their mask is empty.
// A side with only a little arithmetic is "flattened" instead: it always runs, because the test would cost more. At b4
// nobody waits any longer, so it needs no mask. Its lanes came by different edges, so the phi of x has no stride.
//
// Had the condition been `count < 1`, which is uniform, the branch would have stayed a branch, and x would be uniform.
// (Moll and Hack call this scheme partial linearisation.)
//
// A loop diverges if lanes leave it in different iterations. It then repeats until the last has left:
//
//     for (i = 0; i < lane; ++i)     lane 0  1  2  3
//         iteration with i = 0            .  x  x  x   All lanes that are still inside agree on i, so it is uniform.
//         iteration with i = 1            .  .  x  x
//         iteration with i = 2            .  .  .  x
//     i after the loop                    0  1  2  3   Each keeps the value that it left with. See patternAt.
#pragma once

#include <vector>

#include "shader/ir/block_set.h"
#include "shader/ir/ir.h"
#include "shader/ir/lane_pattern.h"

namespace frisket::ir {

struct BlockFlow {
    BlockSet waiting;             // The later blocks that lanes may be waiting for.
    bool isDeferred = false;      // Other blocks may run between a branch to it and its own turn.
    bool isGuarded = false;       // Its mask may be empty; then control goes to the first that is waited for.
    bool isFlattened = false;     // Its mask may be empty, but running it costs less than testing that.
    bool branchDiverges = false;  // Its selector is not uniform.
    // The block whose mask it uses: kPrologue if all lanes are here, or itself if its predecessors make it a new one.
    BlockIndex maskSource = kPrologue;
    BlockIndex dominator = kNone;  // The nearest block that always runs before it, in the generated code.
    // A dominator further up, and how many there are in all. The distances are 1, 3, 7, 15... as in a skew-binary
    // number, so that a search up the chain takes few steps.
    BlockIndex farDominator = kPrologue;
    uint32_t depth = 0;
    // Runs once before each run of this block and of all its predecessors, so the mask that they add to is cleared
    // there.
    BlockIndex anchor = kFirstBlock;
    std::vector<BlockIndex> next;  // Where the generated code goes, for each successor.
};

class Divergence {
public:
    // `patterns` has an entry for every scalar; the caller fills in those of the prologue. `subgroupBits` are the
    // bits of a lane's number that tell the subgroups of a vector apart. A vote or a sum is uniform if there are none.
    Divergence(const Body& body, std::vector<LanePattern> patterns, uint32_t subgroupBits = 0);
    Divergence(const Divergence&) = delete;
    Divergence& operator=(const Divergence&) = delete;

    const BlockFlow& flow(BlockIndex block) const { return flows_[block]; }
    // Whether lanes can arrive by different edges at once.
    bool mixesLanes(BlockIndex block) const {
        return flows_[block].isDeferred && body_.blocks[block].predecessors.size() > 1;
    }

    // The pattern where the scalar is defined, and the pattern that block `user` sees.
    const LanePattern& pattern(Scalar scalar) const { return patterns_[scalar]; }
    LanePattern patternAt(Scalar scalar, BlockIndex user) const {
        return leavesDivergentLoop(body_.scalars[scalar].block, user) ? LanePattern::varying() : patterns_[scalar];
    }
    bool isUniformAt(Scalar scalar, BlockIndex user) const {
        const BlockIndex definer = body_.scalars[scalar].block;
        return patterns_[scalar].isUniform() && (definer == user || !leavesDivergentLoop(definer, user));
    }
    // Null for a constant or a phi.
    const Node* definition(Scalar scalar) const { return definitions_[scalar]; }
    // Whether `from` is in a divergent loop that `to` is outside of. No value keeps its pattern on that way.
    bool leavesDivergentLoop(BlockIndex from, BlockIndex to) const;

    BlockIndex commonDominator(BlockIndex a, BlockIndex b) const;
    // The nearest block that dominates `block` or is `block`, and lies in no loop that `user` is not in.
    BlockIndex hoist(BlockIndex block, BlockIndex user) const;

private:
    void linkFarDominator(BlockIndex block);
    void planEntry(BlockIndex block);
    void chooseMask(BlockIndex block);
    bool allLanesArrive(BlockIndex from, BlockIndex to) const;
    void planExit(BlockIndex block);
    BlockIndex goToFirst(BlockIndex dominator, BlockSet candidates);
    BlockSet defer(BlockSet waiting, std::vector<BlockIndex> blocks);
    bool reviseLoops();

    // divergence_values.cpp
    void describeScalars();
    void findPatterns(BlockIndex block);
    LanePattern phiPattern(const Phi& phi, BlockIndex block) const;
    uint32_t steadyBitsOf(const Phi& phi, BlockIndex header) const;
    LanePattern commonPattern(const Node& node, BlockIndex block) const;
    LanePattern componentPattern(const Node& node, uint32_t result, BlockIndex block) const;
    LanePattern operandPattern(Scalar scalar, BlockIndex block) const;
    bool revisePhi(const Phi& phi, BlockIndex latch);

    const Body& body_;
    std::vector<LanePattern> patterns_;
    std::vector<const Node*> definitions_;
    uint32_t subgroupBits_;
    BlockSet::Pool pool_;
    std::vector<BlockFlow> flows_;
    std::vector<bool> isLoopDivergent_;
    // For the phi of a loop's header, the steps that its back edge does not keep.
    struct Losses {
        uint8_t unknownBits = 0;
        uint8_t guessedBits = 0;
    };
    std::vector<Losses> phiLosses_;
};

}  // namespace frisket::ir
