// A SPIR-V binary cut into instructions, with its header, lengths and result IDs checked.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "shader/instruction.h"

namespace frisket {

struct RawInstruction {
    spv::Op opcode = spv::OpNop;
    Id type = 0;
    Id result = 0;
    std::span<const uint32_t> operands;
    std::span<const uint32_t> words;  // All of them, from the opcode on.

    uint32_t operand(size_t index) const;
    std::string text(size_t firstOperand) const;
};

struct Binary {
    std::span<const uint32_t> header;
    uint32_t idBound = 0;
    std::vector<RawInstruction> instructions;  // Without names, sources and line numbers.

    Id checked(Id id) const;
};

Binary splitIntoInstructions(std::span<const uint32_t> spirv);

}  // namespace frisket
