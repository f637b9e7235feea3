#include "shader/ir/divergence.h"

#include <algorithm>
#include <utility>

#include "shader/spirv/opcodes.h"

namespace frisket::ir {
namespace {

// In vector instructions. A mispredicted branch costs more than this.
constexpr uint32_t kMaxFlattenedCost = 20;

// What it costs to run the node even if no lane wants it. One that must not run under an empty mask exceeds the limit.
uint32_t speculationCost(const Node& node) {
    switch (node.op) {
        case Op::Select:
        case Op::MultiplyAdd:
        case Op::Convert:
        case Op::Reinterpret:
        case Op::StepAddress:
        case Op::Discard: return 1;
        case Op::Value: break;
        default: return kMaxFlattenedCost + 1;
    }
    const spv::Op opcode = node.instruction->opcode;
    if (node.traits != Traits{}) return kMaxFlattenedCost + 1;
    const bool isExpensive = opcode == spv::OpExtInst || (opcode >= spv::OpUDiv && opcode <= spv::OpFMod);
    return isExpensive               ? node.resultCount * 8
           : isComponentwise(opcode) ? node.resultCount
                                     : static_cast<uint32_t>(node.inputs.size());
}

bool isWorthFlattening(const Body& body, BlockIndex index) {
    const Block& block = body.blocks[index];
    if (block.successors.size() != 1 || body.isHeader(block.successors[0]) || block.endsInBarrier) return false;
    uint64_t cost = 0;
    for (const Node& node : block.nodes) cost += speculationCost(node);
    return cost <= kMaxFlattenedCost;
}

}  // namespace

// A loop's header is analysed before its back edge is known. So the first pass assumes that no loop diverges and that
// each phi of a header keeps the steps that it enters with. reviseLoops drops the assumptions that turned out wrong,
// and the pass is repeated until none does.
Divergence::Divergence(const Body& body, std::vector<LanePattern> patterns, uint32_t subgroupBits)
    : body_(body),
      patterns_(std::move(patterns)),
      subgroupBits_(subgroupBits),
      isLoopDivergent_(body.loops.size()),
      phiLosses_(body.scalars.size()) {
    describeScalars();
    do {
        flows_.assign(body.blocks.size(), {});
        pool_.clear();
        flows_[kFirstBlock].dominator = kPrologue;
        linkFarDominator(kFirstBlock);
        for (BlockIndex block = kFirstBlock; block < body.blocks.size(); ++block) {
            if (block != kFirstBlock) planEntry(block);
            findPatterns(block);
            planExit(block);
        }
    } while (reviseLoops());
}

bool Divergence::leavesDivergentLoop(BlockIndex from, BlockIndex to) const {
    for (uint32_t loop = body_.blocks[from].loop; loop != kNone && !body_.loops[loop].contains(to);
         loop = body_.loops[loop].parent) {
        if (isLoopDivergent_[loop]) return true;
    }
    return false;
}

BlockIndex Divergence::commonDominator(BlockIndex a, BlockIndex b) const {
    while (a != b) {
        if (a < b) std::swap(a, b);
        a = flows_[a].farDominator >= b ? flows_[a].farDominator : flows_[a].dominator;
    }
    return a;
}

void Divergence::linkFarDominator(BlockIndex block) {
    BlockFlow& flow = flows_[block];
    const BlockFlow& near = flows_[flow.dominator];
    const BlockFlow& far = flows_[near.farDominator];
    const bool areStepsEqual = near.depth - far.depth == far.depth - flows_[far.farDominator].depth;
    flow.farDominator = areStepsEqual ? far.farDominator : flow.dominator;
    flow.depth = near.depth + 1;
}

BlockIndex Divergence::hoist(BlockIndex block, BlockIndex user) const {
    while (!body_.sharesLoops(block, user)) block = flows_[block].dominator;
    return block;
}

void Divergence::planEntry(BlockIndex block) {
    BlockFlow& flow = flows_[block];
    if (flow.dominator == kNone) flow.dominator = kFirstBlock;  // It follows a loop that never ends.
    linkFarDominator(block);
    flow.anchor = flow.dominator;
    for (const BlockIndex predecessor : body_.blocks[block].predecessors) {
        if (predecessor < block) flow.anchor = commonDominator(flow.anchor, predecessor);
    }
    flow.anchor = hoist(flow.anchor, block);

    const uint32_t loop = body_.blocks[block].loop;
    if (!body_.isHeader(block) || !isLoopDivergent_[loop]) return chooseMask(block);
    // Lanes that left in an earlier iteration wait at the exits.
    flow.maskSource = block;
    std::vector<BlockIndex> exits;
    for (BlockIndex inside = block; inside <= body_.loops[loop].latch; ++inside) {
        for (const BlockIndex successor : body_.blocks[inside].successors) {
            if (!body_.loops[loop].contains(successor)) exits.push_back(successor);
        }
    }
    flow.waiting = defer(flow.waiting, std::move(exits));
}

// Marks `blocks` as deferred, and returns `waiting` with them added.
BlockSet Divergence::defer(BlockSet waiting, std::vector<BlockIndex> blocks) {
    for (const BlockIndex block : blocks) flows_[block].isDeferred = true;
    return waiting.unitedWith(pool_, BlockSet(pool_, std::move(blocks)));
}

void Divergence::chooseMask(BlockIndex block) {
    BlockFlow& flow = flows_[block];
    if (flow.waiting.empty()) return;  // All lanes are here, so it keeps the prologue's mask.
    const std::vector<BlockIndex>& predecessors = body_.blocks[block].predecessors;
    const BlockIndex inherited = predecessors.empty() ? kPrologue : flows_[predecessors[0]].maskSource;
    const auto agrees = [&](BlockIndex predecessor) {
        return predecessor >= block || flows_[predecessor].maskSource == inherited;
    };
    if (!flow.isDeferred && std::ranges::all_of(predecessors, agrees)) {
        flow.maskSource = inherited;
    } else if (allLanesArrive(flow.anchor, block)) {
        flow.maskSource = flows_[flow.anchor].maskSource;
    } else {
        flow.maskSource = block;
        flow.isFlattened = flow.isDeferred && isWorthFlattening(body_, block);
        flow.isGuarded = flow.isDeferred && !flow.isFlattened;
        if (flow.isGuarded) goToFirst(flow.dominator, flow.waiting);
    }
}

// Whether `to`, whenever it runs, has exactly the lanes that `from` had.
bool Divergence::allLanesArrive(BlockIndex from, BlockIndex to) const {
    if (flows_[from].isFlattened || (!flows_[from].waiting.empty() && flows_[from].waiting.first() <= to)) return false;
    for (BlockIndex block = from; block < to; ++block) {
        const std::vector<BlockIndex>& successors = body_.blocks[block].successors;
        for (size_t i = 0; i < successors.size(); ++i) {
            if (successors[i] > to && flows_[block].next[i] <= to) return false;
        }
    }
    return true;
}

void Divergence::planExit(BlockIndex index) {
    const Block& block = body_.blocks[index];
    BlockFlow& flow = flows_[index];
    flow.branchDiverges = block.selector != kNone && !isUniformAt(block.selector, index);
    const bool defersAll = flow.branchDiverges || flow.isFlattened;
    BlockSet waiting = flow.waiting;
    if (defersAll) {
        std::vector<BlockIndex> onward = block.successors;
        std::erase_if(onward, [&](BlockIndex successor) { return successor <= index; });
        waiting = defer(waiting, std::move(onward));
    }
    for (const BlockIndex successor : block.successors) {
        if (successor <= index) {
            flow.next.push_back(successor);
        } else if (defersAll) {
            flow.next.push_back(goToFirst(index, waiting));
        } else if (!waiting.empty() && waiting.first() < successor) {
            flow.next.push_back(goToFirst(index, defer(waiting, {successor})));
        } else {
            flow.next.push_back(goToFirst(index, waiting.unitedWith(pool_, BlockSet(pool_, {successor}))));
        }
    }
}

// Adds an edge of the generated code to the earliest candidate. The others have been deferred, and are waited for
// there.
BlockIndex Divergence::goToFirst(BlockIndex dominator, BlockSet candidates) {
    BlockFlow& target = flows_[candidates.first()];
    target.dominator = target.dominator == kNone ? dominator : commonDominator(target.dominator, dominator);
    target.waiting = target.waiting.unitedWith(pool_, candidates.withoutFirst());
    return candidates.first();
}

bool Divergence::reviseLoops() {
    bool changed = false;
    for (size_t index = 0; index < body_.loops.size(); ++index) {
        const auto [header, latch, parent] = body_.loops[index];
        if (!isLoopDivergent_[index] &&
            (flows_[latch].branchDiverges || flows_[latch].maskSource != flows_[header].maskSource)) {
            isLoopDivergent_[index] = changed = true;
        }
        for (const Phi& phi : body_.blocks[header].phis) changed |= revisePhi(phi, latch);
    }
    return changed;
}

}  // namespace frisket::ir
