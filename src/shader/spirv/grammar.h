// What Khronos's grammar says of each SPIR-V instruction: its name, its operands and the extension that brings it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>

#include "shader/spirv/instruction.h"

namespace frisket {

// Operands are counted in words, from the one after the result type and the result.
struct InstructionGrammar {
    uint32_t opcode = 0;
    bool hasType = false;
    bool hasResult = false;
    uint8_t requiredOperands = 0;
    uint32_t idOperands = 0;  // A bit for each operand that is always an ID. Bit 31 stands for all later ones too.
    const char* name = nullptr;
    const char* requirement = "";  // The extension or capability that a module needs for it, if any.

    bool isIdOperand(size_t index) const { return (idOperands >> std::min<size_t>(index, 31) & 1) != 0; }
};

// An opcode that the grammar does not know has no name, no result and no IDs.
const InstructionGrammar& grammarOf(spv::Op opcode);

// Such as "OpFAdd", or "opcode 9999" for one that the grammar does not know.
std::string nameOf(spv::Op opcode);

// Throws the Error that names an instruction that the driver lacks, and what it belongs to.
[[noreturn]] void rejectUnsupported(spv::Op opcode);

}  // namespace frisket
