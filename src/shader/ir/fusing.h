// Which products are fused with the sum that they feed. This decides the last bits of results, so it is decided here
// alone.
//
// A fused product is not rounded. Shaders count on `a * s - b * s` being zero when a == b, and on `x - floor(x)` not
// being negative; both fail if one side is rounded and the other is not. So a product stays unfused wherever the other
// term may be a rounded product that cancels it.
//
// Only the sum and the origin of its terms count, never what else uses the product. So an expression gives the same
// bits in every shader that has it, which keeps positions invariant.
#pragma once

#include <optional>

#include "shader/ir/ir.h"
#include "shader/spirv/module.h"

namespace frisket {

// Whether the shader lets the instruction's products and sums be fused.
bool mayContract(const Module& module, const Instruction& instruction);

// Whether a dot product of `length` terms is a chain of fused operations.
bool fusesDotProduct(size_t length, bool isSumOfSquares);

namespace ir {

// The MultiplyAdd node for one component of an OpFAdd or OpFSub, or nothing if that stays a plain sum.
std::optional<Node> fuseSum(const Module& module, const Body& body, const Instruction& sum, Scalar left, Scalar right);

}  // namespace ir
}  // namespace frisket
