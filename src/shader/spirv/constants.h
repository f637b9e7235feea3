// The values of constants, specialisation constants and the operations on them.
#pragma once

#include "shader/spirv/module.h"
#include "shader/spirv/words.h"

namespace frisket {

// OpUndef counts as one.
bool declaresConstant(spv::Op opcode);

// For an opcode that isIntegerOperation, on numbers of `bits` bits. Nothing for a division by zero.
std::optional<uint64_t> foldIntegers(spv::Op opcode, uint64_t a, uint64_t b, uint32_t bits);

Constant evaluateConstant(const Module& module, const RawInstruction& instruction,
                          const Specialization& specialization);

}  // namespace frisket
