// The lane pattern of an instruction's result, from those of its operands.
#pragma once

#include <algorithm>
#include <span>

#include "shader/ir/ir.h"
#include "shader/ir/lane_pattern.h"

namespace frisket::ir {

// Whether it is a Value node in which each component of the result depends on that component of the operands alone.
bool worksByComponent(const Node& node);
// The input that component `result` of such a node takes from an operand.
inline Scalar componentInput(const Node& node, size_t operand, uint32_t result) {
    const Operand& found = node.operands[operand];
    return node.inputs[found.firstInput + std::min(result, found.type->componentCount - 1)];
}

// For one component of such an instruction. Only operands of 32 bits may have certain steps other than 0.
LanePattern patternOfResult(const Instruction& instruction, std::span<const LanePattern> operands);
LanePattern patternOfSelect(const LanePattern& condition, const LanePattern& a, const LanePattern& b);

}  // namespace frisket::ir
