#include "jit/quick/lifetimes.h"

#include <algorithm>
#include <ranges>

namespace frisket::jit {
namespace {

// The instructions from the target of a backward branch to that branch.
struct Loop {
    ValueId first;
    ValueId last;
};

// In the order of their beginnings. Of two that overlap, the earlier is made to enclose the later.
std::vector<Loop> findLoops(const Code& code) {
    std::vector<ValueId> lastBranchTo(code.blocks.size(), kNoValue);
    for (BlockId block = 0; block < code.blocks.size(); ++block) {
        for (const BlockId successor : code.blocks[block].successors) {
            if (successor <= block) lastBranchTo[successor] = code.blocks[block].last;
        }
    }
    std::vector<Loop> loops, outermost;
    for (BlockId block = code.blocks.size(); block-- > 0;) {
        if (lastBranchTo[block] == kNoValue) continue;
        Loop loop{code.blocks[block].first, lastBranchTo[block]};
        for (; !outermost.empty() && outermost.back().first <= loop.last; outermost.pop_back()) {
            loop.last = std::max(loop.last, outermost.back().last);
        }
        outermost.push_back(loop);
        loops.push_back(loop);
    }
    std::ranges::reverse(loops);
    return loops;
}

}  // namespace

std::vector<ValueId> findLastUses(const Code& code) {
    const std::vector<Loop> loops = findLoops(code);
    auto nextLoop = loops.begin();
    std::vector<Loop> open;  // from the outermost inward
    std::vector<ValueId> lastUses(code.instructions.size());
    for (ValueId id = 0; id < code.instructions.size(); ++id) {
        while (!open.empty() && open.back().last < id) open.pop_back();
        if (nextLoop != loops.end() && nextLoop->first == id) open.push_back(*nextLoop++);
        lastUses[id] = id;
        for (const ValueId operand : code.instructions[id].operands) {
            if (operand == kNoValue) continue;
            const auto entered = std::ranges::upper_bound(open, operand, {}, &Loop::first);
            lastUses[operand] = std::max(lastUses[operand], entered == open.end() ? id : entered->last);
        }
    }
    return lastUses;
}

}  // namespace frisket::jit
