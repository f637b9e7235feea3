#include "shader/opcodes.h"

namespace frisket {

bool isSubgroupBuiltIn(spv::BuiltIn builtIn) {
    return builtIn == spv::BuiltInSubgroupSize || builtIn == spv::BuiltInSubgroupLocalInvocationId ||
           (builtIn >= spv::BuiltInSubgroupEqMask && builtIn <= spv::BuiltInSubgroupLtMask);
}

bool isComponentwise(spv::Op op) {
    return (op >= spv::OpConvertFToU && op <= spv::OpQuantizeToF16) ||
           (op >= spv::OpSNegate && op <= spv::OpVectorTimesScalar) || (op >= spv::OpLogicalEqual && op <= spv::OpNot);
}

bool isLiteralOperand(spv::Op op, size_t index) {
    switch (op) {
        case spv::OpExtInst: return index < 2;
        case spv::OpImageSampleImplicitLod:
        case spv::OpImageSampleExplicitLod:
        case spv::OpImageSampleProjImplicitLod:
        case spv::OpImageSampleProjExplicitLod:
        case spv::OpImageFetch:
        case spv::OpImageRead:
        case spv::OpSDot:
        case spv::OpUDot:
        case spv::OpSUDot: return index == 2;
        case spv::OpImageSampleDrefImplicitLod:
        case spv::OpImageSampleDrefExplicitLod:
        case spv::OpImageSampleProjDrefImplicitLod:
        case spv::OpImageSampleProjDrefExplicitLod:
        case spv::OpImageGather:
        case spv::OpImageDrefGather:
        case spv::OpImageWrite:
        case spv::OpSDotAccSat:
        case spv::OpUDotAccSat:
        case spv::OpSUDotAccSat: return index == 3;
        default: return hasGroupOperation(op) && index == 1;
    }
}

}  // namespace frisket
