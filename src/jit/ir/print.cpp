#include "jit/ir/print.h"

#include <cinttypes>

#include "base/error.h"

namespace frisket::jit {
namespace {

std::string printNumbers(std::span<const uint64_t> numbers) {
    std::string text;
    for (const uint64_t number : numbers) text += formatText(number < 256 ? " %" PRIu64 : " 0x%" PRIx64, number);
    return text;
}

std::string printDetail(const Code& code, const Instruction& instruction) {
    switch (instruction.op()) {
        case Op::VectorConstant:
        case Op::Shuffle: return " lanes" + printNumbers(code.laneNumbers(instruction));
        case Op::HostFunction: return " " + code.tables[instruction.detail];
        case Op::Switch: return "";
        case Op::Constant:
        case Op::Argument:
        case Op::Table:
        case Op::ReadVariable:
        case Op::WriteVariable: return printNumbers({&instruction.detail, 1});
        default: return instruction.detail == 0 ? "" : printNumbers({&instruction.detail, 1});
    }
}

}  // namespace

std::string printInstruction(const Code& code, ValueId id) {
    const Instruction& instruction = code.instructions[id];
    const auto [op, input, result] = instruction.form;
    std::string text = (result == kVoid ? "" : formatText("%%%u = ", id)) + infoOf(op).name;
    if (input != kVoid) text += " " + describeType(input);
    if (result != kVoid && result != signless(input)) text += " to " + describeType(result);
    for (const ValueId operand : instruction.operands) {
        if (operand != kNoValue) text += formatText(" %%%u", operand);
    }
    return text + printDetail(code, instruction);
}

std::string printCode(const Code& code) {
    std::string text;
    for (BlockId index = 0; index < code.blocks.size(); ++index) {
        const CodeBlock& block = code.blocks[index];
        text += formatText("block %u:", index);
        for (ValueId id = block.first; id <= block.last; ++id) text += "\n    " + printInstruction(code, id);
        if (code.instructions[block.last].op() == Op::Switch) text += " cases" + printNumbers(code.caseValues(block));
        if (!block.successors.empty()) text += " ->";
        for (const BlockId successor : block.successors) text += formatText(" %u", successor);
        text += "\n";
    }
    return text;
}

}  // namespace frisket::jit
