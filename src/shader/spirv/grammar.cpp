#include "shader/spirv/grammar.h"

#include "base/error.h"

namespace frisket {
namespace {

// In the order of their opcodes.
constexpr InstructionGrammar kInstructions[] = {
#include "grammar_rows.inc"
};
constexpr InstructionGrammar kUnknown;

}  // namespace

const InstructionGrammar& grammarOf(spv::Op opcode) {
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
