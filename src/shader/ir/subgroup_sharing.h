// Whether two subgroups of a compute shader should share a vector.
//
// Sharing halves the time of arithmetic. But what is uniform in a subgroup, or rises with SubgroupLocalInvocationId, is
// then irregular across the vector: a plain load becomes a gather, and a plain loop needs masks. In a loop that costs
// about four times what sharing saves. The shader's results are the same either way.
#pragma once

#include "shader/ir/ir.h"

namespace frisket::ir {

bool losesBySharingVectors(const Body& body);

}  // namespace frisket::ir
