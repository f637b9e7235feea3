// Facts about SPIR-V opcodes and built-ins that several steps of the compiler need.
#pragma once

#include "shader/spirv/instruction.h"

namespace frisket {

// Those that give a residency code with their texel.
inline bool isSparseImageOpcode(spv::Op op) {
    return (op >= spv::OpImageSparseSampleImplicitLod && op <= spv::OpImageSparseDrefGather) ||
           op == spv::OpImageSparseRead;
}

inline bool isImageOpcode(spv::Op op) {
    if (isSparseImageOpcode(op)) return true;
    return op >= spv::OpImageSampleImplicitLod && op <= spv::OpImageQuerySamples && op != spv::OpImage;
}

inline bool isAccessChain(spv::Op op) { return op == spv::OpAccessChain || op == spv::OpInBoundsAccessChain; }

// The built-ins that follow from the subgroup size and the lane, and that the shader makes itself.
bool isSubgroupBuiltIn(spv::BuiltIn builtIn);

// Whether component i of the result depends on component i of vector operands, and on no other.
bool isComponentwise(spv::Op op);

// Arithmetic, shifts, bitwise logic and comparisons of two integers.
bool isIntegerOperation(spv::Op op);

// Whether the operand of a value or image instruction is a literal, not an ID.
bool isLiteralOperand(spv::Op op, size_t index);

}  // namespace frisket
