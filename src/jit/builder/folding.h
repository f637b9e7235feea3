// Works out instructions while compiling, so that generators can see constants and leave code out. Private to jit/.
#pragma once

#include <bit>

#include "base/float_bits.h"
#include "jit/ir/code.h"

namespace frisket::jit {

class Recorder;

inline bool isConstant(const Instruction& instruction) {
    return instruction.op() == Op::Constant || instruction.op() == Op::VectorConstant;
}

// As encodeFloat, but quicker. It relies on the rounding mode that generators run in.
inline uint64_t floatBits(double number, unsigned bits) {
    if (bits == 16) return encodeFloat(number, bits);
    return bits == 32 ? std::bit_cast<uint32_t>(static_cast<float>(number)) : std::bit_cast<uint64_t>(number);
}

// A constant or an operand that the instruction equals, or else kNoValue.
//
// Floats keep their denormals here, and are flushed when the routine runs. So all that LLVM would fold at first sight
// is folded before the tiers part, such as x * 1.
ValueId fold(Recorder& recorder, const Instruction& instruction);

}  // namespace frisket::jit
