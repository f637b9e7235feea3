// A routine's instructions in the order in which its generator gave them, and the step from there to Code.
#pragma once

#include <vector>

#include "jit/ir/code.h"

namespace frisket::jit {

struct DraftBlock {
    uint32_t rank = UINT32_MAX;  // among the blocks, by when each was first begun
    ValueId last = kNoValue;
    std::vector<BlockId> successors;
};

// A generator goes back and forth between blocks, so their instructions are mingled.
struct Draft {
    Code code;                     // without its blocks
    std::vector<BlockId> blockOf;  // for each instruction
    std::vector<DraftBlock> blocks;
};

// Sorts the instructions by block. Leaves out the blocks that nothing leads to, and the instructions that nothing uses.
Code finishDraft(Draft draft);

}  // namespace frisket::jit
