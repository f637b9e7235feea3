#include "shader/spirv/opcodes.h"

#include "shader/spirv/grammar.h"

namespace frisket {

bool isSubgroupBuiltIn(spv::BuiltIn builtIn) {
    return builtIn == spv::BuiltInSubgroupSize || builtIn == spv::BuiltInSubgroupLocalInvocationId ||
           (builtIn >= spv::BuiltInSubgroupEqMask && builtIn <= spv::BuiltInSubgroupLtMask);
}

bool isComponentwise(spv::Op op) {
    return (op >= spv::OpConvertFToU && op <= spv::OpQuantizeToF16) ||
           (op >= spv::OpSNegate && op <= spv::OpVectorTimesScalar) || (op >= spv::OpLogicalEqual && op <= spv::OpNot);
}

bool isIntegerOperation(spv::Op op) {
    const bool divides = op == spv::OpUDiv || op == spv::OpSDiv || (op >= spv::OpUMod && op <= spv::OpSMod);
    return op == spv::OpIAdd || op == spv::OpISub || op == spv::OpIMul || divides ||
           (op >= spv::OpIEqual && op <= spv::OpSLessThanEqual) ||
           (op >= spv::OpShiftRightLogical && op <= spv::OpBitwiseAnd);
}

bool isLiteralOperand(spv::Op op, size_t index) {
    const bool isExtendedSet = op == spv::OpExtInst && index == 0;
    return isExtendedSet || !grammarOf(op).isIdOperand(index);
}

}  // namespace frisket
