#include "routine/workgroup_inputs.h"

#include "base/bits.h"
#include "base/error.h"
#include "jit/builder/ops.h"
#include "routine/compute_routine.h"
#include "shader/spirv/instruction.h"

namespace frisket {

using ir::LanePattern;
using jit::Value;

Value WorkgroupInputs::builtIn(spv::BuiltIn builtIn, uint32_t element) {
    const uint32_t axis = element % 3;
    switch (builtIn) {
        case spv::BuiltInNumWorkgroups: return dispatchField(offsetof(Dispatch, groupCount), axis);
        case spv::BuiltInWorkgroupId: return groupId(axis);
        case spv::BuiltInWorkgroupSize: return shape_.size()[axis];
        case spv::BuiltInLocalInvocationId: return shape_.localId(vector_, axis);
        case spv::BuiltInGlobalInvocationId: return groupId(axis) * shape_.size()[axis] + shape_.localId(vector_, axis);
        case spv::BuiltInLocalInvocationIndex: return shape_.localIndex(vector_);
        case spv::BuiltInNumSubgroups: return divideRoundingUp(shape_.invocations(), subgroupSize_);
        case spv::BuiltInSubgroupId: return vector_ * subgroupsInAVector();
        default: rejectShader(formatText("a compute, task or mesh shader has no built-in %u", builtIn));
    }
}

LanePattern WorkgroupInputs::lanePattern(spv::BuiltIn builtIn, uint32_t element) const {
    const uint32_t axis = element % 3;
    const LanePattern groupPattern = axis == 0 ? LanePattern() + shape_.workgroupPattern() : LanePattern();
    switch (builtIn) {
        case spv::BuiltInLocalInvocationId: return shape_.localIdPattern(axis);
        case spv::BuiltInWorkgroupId: return groupPattern;
        case spv::BuiltInGlobalInvocationId:
            return groupPattern * LanePattern::constant(shape_.size()[axis]) + shape_.localIdPattern(axis);
        case spv::BuiltInLocalInvocationIndex: return shape_.localIndexPattern();
        case spv::BuiltInSubgroupId:
            return LanePattern::multipleOf(subgroupsInAVector()) +
                   LanePattern::counting(subgroupsInAVector(), subgroupSize_);
        default: return {};
    }
}

Value WorkgroupInputs::dispatchField(size_t offsetBytes, uint32_t axis) const {
    return jit::loadInvariant(jit::kU32, dispatch_ + (offsetBytes + axis * sizeof(uint32_t)));
}

Value WorkgroupInputs::groupId(uint32_t axis) const {
    return group_[axis] + dispatchField(offsetof(Dispatch, baseGroup), axis);
}

}  // namespace frisket
