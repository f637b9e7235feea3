#include "shader/spirv/grammar.h"

#include <array>

#include "base/error.h"

namespace frisket {
namespace {

// In the order of their opcodes.
constexpr InstructionGrammar kInstructions[] = {
#include "grammar_rows.inc"
};
constexpr InstructionGrammar kUnknown;

// The instructions of SPIR-V itself, which are most of any shader, have small opcodes and need no search.
constexpr auto kByCoreOpcode = [] {
    std::array<uint16_t, spv::OpPtrDiff + 1> rowsPlusOne{};
    for (uint16_t row = 0; kInstructions[row].opcode < rowsPlusOne.size(); ++row)
        rowsPlusOne[kInstructions[row].opcode] = row + 1;
    return rowsPlusOne;
}();

}  // namespace

const InstructionGrammar& grammarOf(spv::Op opcode) {
    if (opcode < kByCoreOpcode.size() && kByCoreOpcode[opcode] != 0) return kInstructions[kByCoreOpcode[opcode] - 1];
    const auto* found = std::ranges::lower_bound(kInstructions, uint32_t{opcode}, {}, &InstructionGrammar::opcode);
    return found != std::end(kInstructions) && found->opcode == opcode ? *found : kUnknown;
}

std::string nameOf(spv::Op opcode) {
    const char* name = grammarOf(opcode).name;
    return name != nullptr ? name : formatText("opcode %u", opcode);
}

void rejectUnsupported(spv::Op opcode) {
    const std::string requirement = grammarOf(opcode).requirement;
    rejectShader(nameOf(opcode) + " is not supported" + (requirement.empty() ? "" : ": it needs " + requirement));
}

}  // namespace frisket
