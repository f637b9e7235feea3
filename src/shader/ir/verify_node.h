// The part of the verifier (verify.h) that knows each op's inputs and results.
#pragma once

#include "shader/ir/ir.h"

namespace frisket::ir {

// Whether the op can stand in this block, with the inputs, results and fields that it has there.
bool hasRightShape(const Body& body, BlockIndex block, const Node& node);

// Only for a node that has the right shape, and whose scalars exist.
bool hasRightTypes(const Body& body, const Node& node);

}  // namespace frisket::ir
