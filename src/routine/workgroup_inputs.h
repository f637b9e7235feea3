// The built-in inputs that tell an invocation of a compute, task or mesh shader where it is in its grid.
#pragma once

#include <array>

#include "routine/workgroup_shape.h"
#include "shader/program/shader_io.h"

namespace frisket {

class WorkgroupInputs : public ShaderIo {
public:
    // `dispatch` points to a Dispatch, and `group` counts from its base.
    WorkgroupInputs(const WorkgroupShape& shape, uint32_t subgroupSize, jit::Pointer dispatch,
                    const std::array<jit::Value, 3>& group, jit::U32s vector)
        : shape_(shape), subgroupSize_(subgroupSize), dispatch_(dispatch), group_(group), vector_(vector) {}

    jit::Value builtIn(spv::BuiltIn builtIn, uint32_t element) override;
    ir::LanePattern lanePattern(spv::BuiltIn builtIn, uint32_t element) const override;

private:
    jit::Value dispatchField(size_t offsetBytes, uint32_t axis) const;
    jit::Value groupId(uint32_t axis) const;
    uint32_t subgroupsInAVector() const { return shape_.lanes() / subgroupSize_; }

    const WorkgroupShape& shape_;
    uint32_t subgroupSize_;
    jit::Pointer dispatch_;
    std::array<jit::Value, 3> group_;
    jit::U32s vector_;
};

}  // namespace frisket
