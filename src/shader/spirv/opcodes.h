// The families of SPIR-V opcodes and built-ins that the compiler tells apart.
#pragma once

#include "shader/spirv/instruction.h"

namespace frisket {

inline bool isImageOpcode(spv::Op op) {
    return op >= spv::OpImageSampleImplicitLod && op <= spv::OpImageQuerySamples && op != spv::OpImage;
}

inline bool isAtomicOpcode(spv::Op op) {
    return (op >= spv::OpAtomicLoad && op <= spv::OpAtomicXor) || op == spv::OpAtomicFAddEXT ||
           op == spv::OpAtomicFMinEXT || op == spv::OpAtomicFMaxEXT;
}

// The subgroup operations whose operand 0 is a scope.
inline bool hasSubgroupScope(spv::Op op) {
    return (op >= spv::OpGroupNonUniformElect && op <= spv::OpGroupNonUniformQuadSwap) ||
           op == spv::OpGroupNonUniformRotateKHR;
}

inline bool isSubgroupOpcode(spv::Op op) {
    return hasSubgroupScope(op) || op == spv::OpSubgroupBallotKHR || op == spv::OpSubgroupFirstInvocationKHR ||
           (op >= spv::OpSubgroupAllKHR && op <= spv::OpSubgroupReadInvocationKHR) ||
           op == spv::OpGroupNonUniformQuadAllKHR || op == spv::OpGroupNonUniformQuadAnyKHR;
}

// Those whose operand 1 is a GroupOperation.
inline bool hasGroupOperation(spv::Op op) {
    return op == spv::OpGroupNonUniformBallotBitCount ||
           (op >= spv::OpGroupNonUniformIAdd && op <= spv::OpGroupNonUniformLogicalXor);
}

// The built-ins that follow from the subgroup size and the lane, and that the shader makes itself.
bool isSubgroupBuiltIn(spv::BuiltIn builtIn);

// Whether component i of the result depends on component i of vector operands, and on no other.
bool isComponentwise(spv::Op op);

// Whether the operand of a value or image instruction is a literal, not an ID.
bool isLiteralOperand(spv::Op op, size_t index);

}  // namespace frisket
