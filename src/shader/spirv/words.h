// A SPIR-V binary cut into instructions, with its header, lengths and IDs checked against the grammar.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "shader/spirv/instruction.h"

namespace frisket {

inline constexpr size_t kSpirvHeaderWords = 5;

struct RawInstruction {
    spv::Op opcode = spv::OpNop;
    Id type = 0;
    Id result = 0;
    std::span<const uint32_t> operands;

    // These throw when the operand is missing, or is not what they read.
    uint32_t operand(size_t index) const;
    std::string text(size_t firstOperand) const;
    template <typename Enumeration>
    Enumeration enumerant(size_t index) const {
        return static_cast<Enumeration>(enumerantWord(index));
    }
    uint32_t enumerantWord(size_t index) const;
};

struct Binary {
    uint32_t idBound = 0;
    std::vector<RawInstruction> instructions;  // Without names, sources and line numbers.

    Id checked(Id id) const;
};

Binary splitIntoInstructions(std::span<const uint32_t> spirv);

}  // namespace frisket
