#include "jit/backend/compile_time.h"

#include <algorithm>

namespace frisket::jit {
namespace {

// LLVM's time has a part that is linear in the instructions. It also has a quadratic one, in which each instruction
// costs again for every value that is alive there, and for every edge into the block where most paths meet, such as the
// one that ends all the phases of a shader with barriers.
constexpr uint64_t kNanosecondsOfInstruction = 30'000, kNanosecondsOfPair = 40;
constexpr uint64_t kMaxNanoseconds = 15'000'000'000;

// For each value and variable, the instructions from its first mention to its last. A constant needs no register.
uint64_t sumOfLifetimes(const Code& code) {
    uint64_t sum = 0;
    std::vector<ValueId> latestUses(code.instructions.size()), latestAccesses(code.variables.size(), kNoValue);
    for (ValueId id = 0; id < code.instructions.size(); ++id) {
        const Instruction& instruction = code.instructions[id];
        const auto extend = [&](ValueId& latest) {
            if (latest != kNoValue) sum += id - latest;
            latest = id;
        };
        latestUses[id] = id;
        for (const ValueId operand : instruction.operands) {
            if (operand == kNoValue) continue;
            const Op source = code.instructions[operand].op();
            if (source != Op::Constant && source != Op::VectorConstant) extend(latestUses[operand]);
        }
        if (instruction.op() == Op::ReadVariable || instruction.op() == Op::WriteVariable)
            extend(latestAccesses[instruction.detail]);
    }
    return sum;
}

uint64_t mostEdgesIntoABlock(const Code& code) {
    std::vector<uint32_t> edges(code.blocks.size());
    for (const CodeBlock& block : code.blocks) {
        for (const BlockId successor : block.successors) ++edges[successor];
    }
    return std::ranges::max(edges);
}

}  // namespace

bool suitsLlvm(const Code& code) {
    const uint64_t count = code.instructions.size();
    if (count < kAlwaysSuitableInstructions) return true;
    const uint64_t pairs = sumOfLifetimes(code) + mostEdgesIntoABlock(code) * count;
    return count * kNanosecondsOfInstruction + pairs * kNanosecondsOfPair <= kMaxNanoseconds;
}

}  // namespace frisket::jit
