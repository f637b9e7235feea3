#include "jit/builder/draft.h"

#include <functional>
#include <numeric>
#include <queue>
#include <ranges>
#include <utility>

namespace frisket::jit {
namespace {

constexpr uint32_t kUnreachable = UINT32_MAX;

// Each block's number in the post-order of a depth-first search. Every edge leads to a lower number, but for the back
// edge of a loop.
std::vector<uint32_t> numberInPostOrder(const std::vector<DraftBlock>& blocks) {
    std::vector<uint32_t> ranks(blocks.size(), kUnreachable);
    std::vector<std::pair<BlockId, size_t>> path{{0, 0}};  // with the number of successors that it has tried
    ranks[0] = 0;
    for (uint32_t left = 0; !path.empty();) {
        auto& [block, tried] = path.back();
        if (tried == blocks[block].successors.size()) {
            ranks[block] = left++;
            path.pop_back();
        } else if (const BlockId next = blocks[block].successors[tried++]; ranks[next] == kUnreachable) {
            ranks[next] = 0;
            path.emplace_back(next, 0);
        }
    }
    return ranks;
}

// Each block comes after all that lead to it, except round a loop. Beyond that they keep the generator's order, in
// which the blocks of a loop lie together.
std::vector<BlockId> orderBlocks(const std::vector<DraftBlock>& blocks) {
    const std::vector<uint32_t> postOrder = numberInPostOrder(blocks);
    std::vector<uint32_t> waitingFor(blocks.size());
    for (BlockId block = 0; block < blocks.size(); ++block) {
        if (postOrder[block] == kUnreachable) continue;
        for (const BlockId next : blocks[block].successors) waitingFor[next] += postOrder[next] < postOrder[block];
    }
    using Ranked = std::pair<uint32_t, BlockId>;
    std::priority_queue<Ranked, std::vector<Ranked>, std::greater<>> ready;
    std::vector<BlockId> order;
    for (ready.emplace(0, 0); !ready.empty();) {
        const BlockId block = order.emplace_back(ready.top().second);
        ready.pop();
        for (const BlockId next : blocks[block].successors) {
            if (postOrder[next] < postOrder[block] && --waitingFor[next] == 0) ready.emplace(blocks[next].rank, next);
        }
    }
    return order;
}

// The instructions of the reachable blocks, block after block. `positions` has the place of each block in the order.
std::vector<ValueId> sortByBlock(const Draft& draft, const std::vector<uint32_t>& positions, size_t blockCount) {
    std::vector<uint32_t> next(blockCount + 1);
    for (const BlockId block : draft.blockOf) {
        if (positions[block] != kUnreachable) ++next[positions[block] + 1];
    }
    std::partial_sum(next.begin(), next.end(), next.begin());
    std::vector<ValueId> sorted(next.back());
    for (ValueId id = 0; id < draft.blockOf.size(); ++id) {
        const BlockId block = draft.blockOf[id];
        if (positions[block] != kUnreachable && id != draft.blocks[block].last) sorted[next[positions[block]]++] = id;
    }
    for (BlockId block = 0; block < draft.blocks.size(); ++block) {
        if (positions[block] != kUnreachable) sorted[next[positions[block]]] = draft.blocks[block].last;
    }
    return sorted;
}

// Uses come after what they use, so one pass from the end finds all that is needed.
std::vector<bool> findNeeded(const Draft& draft, const std::vector<ValueId>& sorted) {
    const std::vector<Instruction>& instructions = draft.code.instructions;
    std::vector<bool> isRead(draft.code.variables.size());
    for (const ValueId id : sorted) {
        if (instructions[id].op() == Op::ReadVariable) isRead[instructions[id].detail] = true;
    }
    std::vector<BlockId> overwrittenIn(isRead.size(), kUnreachable);
    std::vector<bool> isNeeded(instructions.size());
    for (const ValueId id : sorted | std::views::reverse) {
        const Instruction& instruction = instructions[id];
        if (instruction.op() == Op::WriteVariable) {
            const BlockId block = draft.blockOf[id];
            isNeeded[id] =
                isRead[instruction.detail] && std::exchange(overwrittenIn[instruction.detail], block) != block;
        } else if (infoOf(instruction.op()).effect >= Effect::Writes) {
            isNeeded[id] = true;
        }
        if (!isNeeded[id]) continue;
        if (instruction.op() == Op::ReadVariable) overwrittenIn[instruction.detail] = kUnreachable;
        for (const ValueId operand : instruction.operands) {
            if (operand != kNoValue) isNeeded[operand] = true;
        }
    }
    return isNeeded;
}

}  // namespace

Code finishDraft(Draft draft) {
    const std::vector<BlockId> order = orderBlocks(draft.blocks);
    std::vector<uint32_t> positions(draft.blocks.size(), kUnreachable);
    for (uint32_t position = 0; position < order.size(); ++position) positions[order[position]] = position;
    const std::vector<ValueId> sorted = sortByBlock(draft, positions, order.size());
    const std::vector<bool> isNeeded = findNeeded(draft, sorted);

    Code code = std::move(draft.code);
    const std::vector<Instruction> drafted = std::exchange(code.instructions, {});
    code.instructions.reserve(sorted.size());
    code.blocks.reserve(order.size());
    // An operand that has not come by its use keeps this number, which the verifier rejects.
    std::vector<ValueId> newIds(drafted.size(), kNoValue - 1);
    ValueId first = 0;
    for (const ValueId id : sorted) {
        if (!isNeeded[id]) continue;
        const ValueId newId = newIds[id] = code.instructions.size();
        for (ValueId& operand : code.instructions.emplace_back(drafted[id]).operands) {
            if (operand != kNoValue) operand = newIds[operand];
        }
        DraftBlock& block = draft.blocks[draft.blockOf[id]];
        if (id != block.last) continue;
        for (BlockId& successor : block.successors) successor = positions[successor];
        code.blocks.push_back({std::exchange(first, newId + 1), newId, std::move(block.successors)});
    }
    return code;
}

}  // namespace frisket::jit
