#include "shader/ir/subgroup_sharing.h"

#include "shader/ir/divergence.h"
#include "shader/spirv/opcodes.h"

namespace frisket::ir {
namespace {

// For the usual workgroup, whose rows are whole vectors.
LanePattern likelyPattern(spv::BuiltIn builtIn, uint32_t element, bool isOneSubgroup) {
    constexpr uint32_t kUsualLanes = 8;
    const LanePattern uniform, rising = uniform + LanePattern::counting(kUsualLanes), varying = LanePattern::varying();
    switch (builtIn) {
        case spv::BuiltInSubgroupSize: return uniform;
        case spv::BuiltInSubgroupId: return isOneSubgroup ? uniform : varying;
        case spv::BuiltInSubgroupLocalInvocationId: return isOneSubgroup ? rising : varying;
        case spv::BuiltInLocalInvocationIndex:
        case spv::BuiltInLocalInvocationId:
        case spv::BuiltInGlobalInvocationId: return element == 0 ? rising : uniform;
        default: return isSubgroupBuiltIn(builtIn) ? varying : uniform;
    }
}

// Counts the memory accesses in loops that are gathers or scatters, and the exits of loops where lanes part.
size_t countIrregularWorkInLoops(const Body& body, bool isOneSubgroup) {
    std::vector<LanePattern> patterns(body.scalars.size());
    for (const Node& node : body.blocks[kPrologue].nodes) {
        if (node.op != Op::BuiltIn) continue;
        patterns[node.firstResult] = likelyPattern(node.builtIn, node.element, isOneSubgroup);
    }
    const Divergence divergence(body, std::move(patterns), isOneSubgroup ? 0 : LanePattern::kAllBits);
    size_t count = 0;
    for (BlockIndex index = kFirstBlock; index < body.blocks.size(); ++index) {
        const Block& block = body.blocks[index];
        if (block.loop == kNone) continue;
        for (const BlockIndex successor : block.successors) count += divergence.leavesDivergentLoop(index, successor);
        for (const Node& node : block.nodes) {
            if (node.op != Op::Load && node.op != Op::Store) continue;
            const Scalar base = node.inputs[0], offset = node.inputs[1];
            count += !divergence.patternAt(base, index).isUniform() || !divergence.patternAt(offset, index).isScalar();
        }
    }
    return count;
}

}  // namespace

bool losesBySharingVectors(const Body& body) {
    return countIrregularWorkInLoops(body, false) > countIrregularWorkInLoops(body, true);
}

}  // namespace frisket::ir
