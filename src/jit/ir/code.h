// A routine's IR: the list of instructions that the builder records, and that each tier turns into machine code.
//
// Each instruction computes at most one value, which never changes. What changes along control flow is a variable, so
// there are no phi instructions. Blocks are in an order in which a value is always computed before it is used.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/thread.h"
#include "jit/ir/op.h"

namespace frisket::jit {

// Both tiers pass arguments in the CPU's integer registers, of which x86-64 has this many for the purpose.
inline constexpr unsigned kMaxParameters = 6;
// The rest of the stack is for the routine's callers, and for compiling the texture routines that it calls.
inline constexpr size_t kMaxFrameBytes = Thread::kStackBytes / 4 * 3;

struct Instruction {
    Form form;
    std::array<ValueId, 3> operands{kNoValue, kNoValue, kNoValue};
    uint64_t detail = 0;  // ops.inc gives its meaning

    Op op() const { return form.op; }
    bool operator==(const Instruction&) const = default;
};

struct AtomicDetail {
    MemoryOrder order = MemoryOrder::SequentiallyConsistent;
    AtomicOp op = AtomicOp::Exchange;  // of an AtomicUpdate

    uint64_t pack() const { return uint64_t{static_cast<uint8_t>(op)} << 8 | static_cast<uint8_t>(order); }
    static AtomicDetail unpack(uint64_t detail) { return {MemoryOrder(detail & 0xff), AtomicOp(detail >> 8)}; }
};

using BlockId = uint32_t;

struct CodeBlock {
    ValueId first = 0;
    ValueId last = 0;  // the instruction that ends it
    std::vector<BlockId> successors;
};

struct Code {
    Type resultType = kVoid;
    std::vector<Type> parameters;
    uint32_t noAliasParameters = 0;  // a bit for each pointer through which alone its memory is reached

    std::vector<Instruction> instructions;
    std::vector<CodeBlock> blocks;  // Nothing branches to the first.
    std::vector<Type> variables;    // All are zero when the routine begins.
    std::vector<uint64_t> numbers;
    std::vector<std::string> tables;

    // The lanes of a VectorConstant, or the indices of a Shuffle.
    std::span<const uint64_t> laneNumbers(const Instruction& instruction) const {
        return std::span(numbers).subspan(instruction.detail, instruction.form.result.lanes);
    }
    uint64_t laneBits(const Instruction& constant, unsigned lane) const {
        return constant.op() == Op::Constant ? constant.detail : laneNumbers(constant)[lane];
    }
    // Case i of the block's Switch leads to successor i + 1.
    std::span<const uint64_t> caseValues(const CodeBlock& block) const {
        return std::span(numbers).subspan(instructions[block.last].detail, block.successors.size() - 1);
    }
};

}  // namespace frisket::jit
