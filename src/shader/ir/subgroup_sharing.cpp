#include "shader/ir/subgroup_sharing.h"

#include "shader/ir/divergence.h"
#include "shader/spirv/opcodes.h"

namespace frisket::ir {
namespace {

// For the usual workgroup, whose rows are whole vectors.
Stride likelyStride(spv::BuiltIn builtIn, uint32_t element, bool isOneSubgroup) {
    switch (builtIn) {
        case spv::BuiltInSubgroupSize: return 0;
        case spv::BuiltInSubgroupId: return isOneSubgroup ? Stride(0) : Stride();
        case spv::BuiltInSubgroupLocalInvocationId: return isOneSubgroup ? Stride(1) : Stride();
        case spv::BuiltInLocalInvocationIndex:
        case spv::BuiltInLocalInvocationId:
        case spv::BuiltInGlobalInvocationId: return element == 0 ? 1 : 0;
        default: return isSubgroupBuiltIn(builtIn) ? Stride() : Stride(0);
    }
}

// Counts the memory accesses in loops that are gathers or scatters, and the exits of loops where lanes part.
size_t countIrregularWorkInLoops(const Body& body, bool isOneSubgroup) {
    std::vector<Stride> strides(body.scalars.size(), 0);
    for (const Node& node : body.blocks[kPrologue].nodes) {
        if (node.op != Op::BuiltIn) continue;
        strides[node.firstResult] = likelyStride(node.builtIn, node.element, isOneSubgroup);
    }
    const Divergence divergence(body, std::move(strides), isOneSubgroup);
    size_t count = 0;
    for (BlockIndex index = kFirstBlock; index < body.blocks.size(); ++index) {
        const Block& block = body.blocks[index];
        if (block.loop == kNone) continue;
        for (const BlockIndex successor : block.successors) count += divergence.leavesDivergentLoop(index, successor);
        for (const Node& node : block.nodes) {
            if (node.op != Op::Load && node.op != Op::Store) continue;
            const Scalar base = node.inputs[0], offset = node.inputs[1];
            count += divergence.strideAt(base, index) != 0 || !divergence.strideAt(offset, index);
        }
    }
    return count;
}

}  // namespace

bool losesBySharingVectors(const Body& body) {
    return countIrregularWorkInLoops(body, false) > countIrregularWorkInLoops(body, true);
}

}  // namespace frisket::ir
