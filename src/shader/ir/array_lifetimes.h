// When each of a Body's arrays holds something that is still needed. Arrays whose lifetimes do not overlap can share
// memory.
#pragma once

#include <vector>

#include "shader/ir/ir.h"

namespace frisket::ir {

// Positions count nodes, in the order in which the blocks run.
struct Lifetime {
    uint32_t array;
    uint32_t first;
    uint32_t last;
    bool crossesBarrier;  // If not, one vector is done with it before the next begins.
};

// Of the arrays that are used at all, ordered by `first`.
std::vector<Lifetime> findLifetimes(const Body& body);

}  // namespace frisket::ir
